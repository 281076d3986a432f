// The inner loops of the Lagrangian relaxation. With t = max(0, top - cost) and the slope
// s = min(1, t / width), a hinge is s (t - s width / 2).
#pragma once

#include "kernels/simd.hpp"

namespace mwcore::detail::MWCORE_ISA {

/// Calls visit(group, lane, t, s) for each vector of costs.
template <class Visit>
inline void each_hinge(const Tiles& tiles, const Hinges* hinges, const Visit& visit) {
  for (std::ptrdiff_t at = 0; at < tiles.count; ++at) {
    const std::ptrdiff_t group = tiles.groups[at];
    for (int lane = 0; lane < kGroup; lane += kLanes) {
      const Vec t =
          max(load(hinges[group].top + lane) - load(tiles.costs + at * kGroup + lane), Vec{});
      visit(group, lane, t, min(t * load(hinges[group].inverse_width + lane), broadcast(1)));
    }
  }
}

inline double hinge_sum(const Tiles& tiles, const Hinges* hinges) {
  Vec total{};
  each_hinge(tiles, hinges, [&](std::ptrdiff_t group, int lane, Vec t, Vec slope) {
    total += slope * (t - slope * load(hinges[group].half_width + lane));
  });
  return sum(total);
}

inline void add_hinge_slopes(const Tiles& tiles, const Hinges* hinges, double factor,
                             double* totals) {
  each_hinge(tiles, hinges, [&](std::ptrdiff_t group, int lane, Vec, Vec slope) {
    double* at = totals + group * kGroup + lane;
    store(at, load(at) + factor * slope);
  });
}

}  // namespace mwcore::detail::MWCORE_ISA
