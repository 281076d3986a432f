#pragma once

#include "bounds/columns.hpp"
#include "bounds/lagrangian.hpp"
#include "model/evaluate.hpp"

namespace mwcore::detail {

/// Prices every site, under its capacity if it has one. It borrows its arguments.
class SitePricer final : public Pricer {
 public:
  /// `open` are the sites of a good plan. Columns are read anew in each round, unless `kept` has
  /// them.
  SitePricer(Context& context, const PairCosts& costs, const Limits& limits,
             const Objective& objective, std::vector<Id> open, SiteColumns* kept = nullptr);

  Listing list(const Relaxation& relaxation) override;
  void price(const Relaxation& relaxation, Lagrangian& loop) override;

  /// All but the fixed sites, those that gain most first.
  [[nodiscard]] std::vector<Id> ranking() const;

  /// For each site, how far the relaxation opens it, and a value below which no plan contains it.
  Vector shares;
  Vector bounds_with;

 private:
  Context& context_;
  const PairCosts& costs_;
  const Limits& limits_;
  Objective movable_;
  std::vector<Id> open_;
  SiteColumns* columns_;
  std::optional<SiteColumns> read_;
  std::vector<Id> listed_;
  Vector gains_;
};

struct SiteBound {
  Vector shares;  // how far the relaxation opens each site
  Vector multipliers;
};

/// Raises the bound for centers on sites, from where the solution has them. It ignores any
/// min_load.
SiteBound bound_sites(Context& context, const Task& task, const SiteSet& set,
                      const Solution& solution, Lagrangian& loop);

}  // namespace mwcore::detail
