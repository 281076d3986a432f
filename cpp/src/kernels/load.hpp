// From the caller's rows, of either precision and any strides, to a Block.
#pragma once

#include "kernels/simd.hpp"

namespace mwcore::detail::MWCORE_ISA {

/// Transposes kLanes x kLanes numbers in place.
inline void transpose(Vec* v) {
  Vec t[kLanes];
#pragma GCC unroll 3
  for (int round = 1; round < kLanes; round *= 2) {
#pragma GCC unroll 4
    for (std::ptrdiff_t i = 0; i < kLanes / 2; ++i) {
      const Vec a = v[i];
      const Vec b = v[i + kLanes / 2];
#if defined(__AVX512F__)
      t[2 * i] = _mm512_permutex2var_pd(a, _mm512_set_epi64(11, 3, 10, 2, 9, 1, 8, 0), b);
      t[2 * i + 1] = _mm512_permutex2var_pd(a, _mm512_set_epi64(15, 7, 14, 6, 13, 5, 12, 4), b);
#elif defined(__AVX2__)
      t[2 * i] = Vec{a[0], b[0], a[1], b[1]};
      t[2 * i + 1] = Vec{a[2], b[2], a[3], b[3]};
#else
      t[2 * i] = Vec{a[0], b[0]};
      t[2 * i + 1] = Vec{a[1], b[1]};
#endif
    }
    for (int i = 0; i < kLanes; ++i) v[i] = t[i];
  }
}

/// Writes one vector of points, whose rows begin at row[0..kLanes).
template <class Scalar, int N>
[[gnu::always_inline]] inline void load_vector(const Scalar* const* row, const Rows& rows,
                                               double* out) {
  const std::ptrdiff_t n = N > 0 ? N : rows.n;
  const std::ptrdiff_t stride = N > 0 ? 1 : rows.column_stride;
  std::ptrdiff_t c = 0;
  if (N == 0 && stride == 1) {
    for (; c + kLanes <= n; c += kLanes) {
      Vec v[kLanes];
      for (int lane = 0; lane < kLanes; ++lane) v[lane] = load(row[lane] + c);
      transpose(v);
      for (int lane = 0; lane < kLanes; ++lane) store(out + (c + lane) * kGroup, v[lane]);
    }
  }
  for (; c < n; ++c) {
    Vec v{};
    for (int lane = 0; lane < kLanes; ++lane) v[lane] = row[lane][c * stride];
    store(out + c * kGroup, v);
  }
}

constexpr int kAhead = 16;  // rows; a cluster's are scattered, so the processor cannot guess them

template <class Scalar, class RowOf>
[[gnu::always_inline]] inline void prefetch(const Rows& rows, RowOf row_of, std::ptrdiff_t first) {
  constexpr int kLine = 64 / sizeof(Scalar);
  const int n = rows.column_stride == 1 ? rows.n : 1;
  for (int lane = 0; lane < kLanes; ++lane) {
    const Scalar* row =
        static_cast<const Scalar*>(rows.data) + row_of(first + lane) * rows.row_stride;
    for (int c = 0; c < n && c < 16 * kLine; c += kLine) __builtin_prefetch(row + c, 0, 2);
    __builtin_prefetch(row + n - 1, 0, 2);
  }
}

template <class Scalar, int N, class RowOf>
void load_as(const Rows& source, std::ptrdiff_t count, RowOf row_of, double* coordinates,
             double* weights) {
  const Rows rows = source;  // a copy that no store can alias
  const auto* data = static_cast<const Scalar*>(rows.data);
  const auto load_from = [&](std::ptrdiff_t i, auto position) {
    const Scalar* row[kLanes];
    Vec w = broadcast(1);
    for (int lane = 0; lane < kLanes; ++lane) {
      row[lane] = data + row_of(position(i + lane)) * rows.row_stride;
    }
    if (rows.weights != nullptr) {
      for (int lane = 0; lane < kLanes; ++lane) w[lane] = rows.weights[row_of(position(i + lane))];
    }
    const std::ptrdiff_t lane = i & (kGroup - 1);
    load_vector<Scalar, N>(row, rows, coordinates + (i - lane) * rows.n + lane);
    return w;
  };
  std::ptrdiff_t i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    if (N == 0 && rows.n > 3 && i + kAhead + kLanes <= count)
      prefetch<Scalar>(rows, row_of, i + kAhead);
    store(weights + i, load_from(i, [](std::ptrdiff_t p) { return p; }));
  }
  Vec lanes{};
  for (int lane = 0; lane < kLanes; ++lane) lanes[lane] = lane;
  for (; i < count || i % kGroup != 0; i += kLanes) {
    const Vec w = load_from(i, [count](std::ptrdiff_t p) { return p < count ? p : count - 1; });
    store(weights + i, lanes < static_cast<double>(count - i) ? w : Vec{});
  }
}

template <class Scalar, int N>
void load_selection(const Rows& rows, const Selection& part, double* coordinates, double* weights) {
  if (part.ids != nullptr) {
    const auto row_of = [ids = part.ids](std::ptrdiff_t i) -> std::ptrdiff_t { return ids[i]; };
    load_as<Scalar, N>(rows, part.count, row_of, coordinates, weights);
  } else {
    const auto row_of = [first = part.first](std::ptrdiff_t i) { return first + i; };
    load_as<Scalar, N>(rows, part.count, row_of, coordinates, weights);
  }
}

inline void load_block(const Rows& rows, const Selection& part, double* coordinates,
                       double* weights) {
  if (rows.single) return load_selection<float, 0>(rows, part, coordinates, weights);
  if (rows.n == 2 && rows.column_stride == 1) {
    return load_selection<double, 2>(rows, part, coordinates, weights);
  }
  load_selection<double, 0>(rows, part, coordinates, weights);
}

}  // namespace mwcore::detail::MWCORE_ISA
