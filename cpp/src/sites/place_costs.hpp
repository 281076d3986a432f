#pragma once

#include "geometry/metric.hpp"
#include "run/site_set.hpp"
#include "sites/cost_source.hpp"

namespace mwcore::detail {

/// Distances between places, computed when they are asked for. Borrows its arguments' numbers.
class PlaceCosts final : public CostSource {
 public:
  PlaceCosts(const Metric& metric, const Rows& points, const SiteSet& set)
      : metric_(metric), points_(points), set_(set) {}

  [[nodiscard]] Index points() const override { return points_.count; }
  [[nodiscard]] Index sites() const override { return set_.size(); }

  void from_point(Id point, double* out, Workspace& workspace) const override;
  void to_site(Id site, const Selection& points, double* out, Workspace& workspace) const override;

 private:
  const Metric& metric_;
  Rows points_;
  const SiteSet& set_;
};

}  // namespace mwcore::detail
