// Money for a pair of a point and a center that is not in proportion to their distance.
#pragma once

#include <algorithm>
#include <vector>

#include "geometry/cloud.hpp"

namespace mwcore::detail {

/// It goes by site, or for free centers by their number.
struct Tariff {
  /// For a unit of weight, in the place of the distance. Infinity forbids the pair.
  Rows freight{};
  double dearest_freight = 0;  // that is finite
  bool forbids_pairs = false;
  /// For a unit of demand. The last stands for all later ones.
  std::vector<double> handling{};

  [[nodiscard]] bool has_freight() const { return freight.data != nullptr; }
  /// Whether the cheapest center may be another than the nearest.
  [[nodiscard]] bool applies() const { return has_freight() || !handling.empty(); }
  [[nodiscard]] double freight_of(Index point, Index site, double distance) const {
    return has_freight() ? coordinate_of(freight, point, site) : distance;
  }
  [[nodiscard]] double handling_at(Index site) const {
    return handling.empty() ? 0 : handling[std::min(site, size_of(handling) - 1)];
  }
  [[nodiscard]] double dearest_handling() const {
    return handling.empty() ? 0 : *std::max_element(handling.begin(), handling.end());
  }
};

}  // namespace mwcore::detail
