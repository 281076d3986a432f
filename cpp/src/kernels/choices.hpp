// The best few centers of each point. A key carries its center in its lowest bits, so that an
// insertion needs only minima and maxima.
#pragma once

#include "kernels/simd.hpp"

namespace mwcore::detail::MWCORE_ISA {

template <int Kept>
inline void keep_best(const PricedTable& table, int choices, Id* centers) {
  constexpr double kLargestKey = 1e300;  // the bits of infinity would turn into NaN
  std::int64_t mask = 1;
  while (mask < table.centers) mask = 2 * mask + 1;
  for (std::ptrdiff_t i = 0; i < table.count; i += kLanes) {
    const Vec weight = load(table.weights + i);
    const Vec demand = load(table.demands + i);
    Vec best[Kept];
    for (Vec& key : best) key = broadcast(kInfinity);
    for (int j = 0; j < table.centers; ++j) {
      const Vec cost =
          weight * load(table.distances + j * table.count + i) + demand * table.prices[j];
      Vec key = reinterpret_cast<Vec>((bits_of(min(cost, broadcast(kLargestKey))) & ~mask) | j);
#pragma GCC unroll 8
      for (Vec& kept : best) {
        const Vec greater = max(kept, key);
        kept = min(kept, key);
        key = greater;
      }
    }
    for (int choice = 0; choice < choices; ++choice) {
      const IdVec ids = __builtin_convertvector(bits_of(best[choice]) & mask, IdVec);
      std::memcpy(centers + choice * table.count + i, &ids, sizeof ids);
    }
  }
}

inline void best_choices(const PricedTable& table, int choices, Id* centers) {
  if (choices <= kMostChoices / 2) return keep_best<kMostChoices / 2>(table, choices, centers);
  keep_best<kMostChoices>(table, choices, centers);
}

}  // namespace mwcore::detail::MWCORE_ISA
