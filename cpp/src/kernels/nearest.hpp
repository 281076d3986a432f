// The nearest and second-nearest center of each point. N is the dimension, or 0 for any.
// Every path folds the coordinates in the same order, so a distance has one value.
#pragma once

#include "kernels/norms.hpp"

namespace mwcore::detail::MWCORE_ISA {

template <bool Two>
struct Leaders {
  Vec best = broadcast(kInfinity);
  Vec second = broadcast(kInfinity);
  Vec label{};
  Vec second_label{};

  void offer(Vec value, Vec index) {
    const Bits wins = value < best;
    if constexpr (Two) {
      second_label = value < second ? index : second_label;
      second_label = wins ? label : second_label;
      second = min(second, max(best, value));
    }
    label = wins ? index : label;
    best = min(best, value);
  }

  /// For the points from i on.
  template <class Norm>
  void write(const Nearest& out, int i) const {
    store(out.label + i, label);
    store(out.distance + i, Norm::finish(best));
    if constexpr (Two) {
      store(out.second_label + i, second_label);
      store(out.second_distance + i, Norm::finish(second));
    }
  }
};

/// P vectors of points against C centers, all P * C partial folds held in registers.
template <class Norm, int P, int C, bool Two>
[[gnu::always_inline]] inline void compete(const double* const* points, int n,
                                           const double* const* centers, Vec& index,
                                           Leaders<Two>* leaders) {
  Vec folded[C][P];
  for (int j = 0; j < C; ++j) {
    for (int p = 0; p < P; ++p)
      folded[j][p] = Norm::first(centers[j][0] - coordinate(points[p], 0));
  }
  for (int c = 1; c < n; ++c) {
#pragma GCC unroll 4
    for (int j = 0; j < C; ++j) {
#pragma GCC unroll 4
      for (int p = 0; p < P; ++p) {
        folded[j][p] = Norm::next(folded[j][p], centers[j][c] - coordinate(points[p], c));
      }
    }
  }
#pragma GCC unroll 4
  for (int j = 0; j < C; ++j) {
#pragma GCC unroll 4
    for (int p = 0; p < P; ++p) leaders[p].offer(folded[j][p], index);
    index += 1;
  }
}

template <class Norm, int N, int P, bool Two>
inline void nearest_run(const Block& block, int first, CenterList list, const Nearest& out) {
  const int n = N > 0 ? N : block.n;
  const double* points[P];
  for (int p = 0; p < P; ++p) points[p] = points_at(block, n, first + p * kLanes);
  Leaders<Two> leaders[P];
  Vec index{};
  int j = 0;
  if constexpr (N == 0) {
    for (; j + 4 <= list.count; j += 4) {
      compete<Norm, P, 4>(points, n, list.centers + j, index, leaders);
    }
  }
  for (; j < list.count; ++j) compete<Norm, P, 1>(points, n, list.centers + j, index, leaders);
#pragma GCC unroll 4
  for (int p = 0; p < P; ++p) leaders[p].template write<Norm>(out, first + p * kLanes);
}

template <class Norm, int N, bool Two>
void nearest_from(const Block& block, int first, CenterList list, const Nearest& out) {
  constexpr int kVectors = kLanes == 8 ? 4 : 2;  // as many as the registers hold
  int i = first;
  for (; i + (kVectors - 1) * kLanes < block.count; i += kVectors * kLanes) {
    nearest_run<Norm, N, kVectors, Two>(block, i, list, out);
  }
  for (; i < block.count; i += kLanes) nearest_run<Norm, N, 1, Two>(block, i, list, out);
}

template <class Norm, bool Two>
void nearest_by_dimension(const Block& block, CenterList list, const Nearest& out) {
  switch (block.n) {
    case 2: return nearest_from<Norm, 2, Two>(block, 0, list, out);
    case 3: return nearest_from<Norm, 3, Two>(block, 0, list, out);
    default: return nearest_from<Norm, 0, Two>(block, 0, list, out);
  }
}

template <class Norm>
void nearest(const Block& block, CenterList list, const Nearest& out) {
  if (out.second_label != nullptr) return nearest_by_dimension<Norm, true>(block, list, out);
  nearest_by_dimension<Norm, false>(block, list, out);
}

}  // namespace mwcore::detail::MWCORE_ISA
