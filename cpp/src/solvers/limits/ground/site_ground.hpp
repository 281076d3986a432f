#pragma once

#include <atomic>

#include "parts/site_index.hpp"
#include "solvers/limits/ground/free_ground.hpp"

namespace mwcore::detail::limits {

class SiteGround final : public Ground {
 public:
  SiteGround(Context& context, const Terms& terms);
  SiteGround(const SiteGround&) = delete;
  SiteGround& operator=(const SiteGround&) = delete;
  ~SiteGround() override;

  std::optional<Center> near(Id point, Id kind, const Vacant& vacant,
                             Random* random) const override;
  void locate(Center& center, const Members& members, Aim aim, const Vacant& vacant,
              Workspace& workspace) const override;

  /// The nearest first. Each list is made when it is first needed.
  [[nodiscard]] const std::vector<Id>& near_sites(Id point) const;

 private:
  [[nodiscard]] std::vector<Id> rank_sites(Id point, double slope) const;
  [[nodiscard]] std::vector<Id> cheap_sites(Id point) const;
  [[nodiscard]] std::vector<Id> prospects(const Center& center, const Members& members, Aim aim,
                                          const Vector& distances, Workspace& workspace) const;

  Control& control_;
  FreeGround free_;
  std::optional<SiteIndex> index_;
  double slope_;  // at which an opening cost weighs as a distance
  bool tries_all_;
  mutable std::vector<std::atomic<const std::vector<Id>*>> near_;
};

}  // namespace mwcore::detail::limits
