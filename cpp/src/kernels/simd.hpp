// One vector of doubles, as wide as the instruction set that this file is compiled for.
// Each set has a namespace of its own, so that no function is shared between two builds.
#pragma once

#include <cstring>

#include "kernels/block.hpp"

#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace mwcore::detail::MWCORE_ISA {

#if defined(__AVX512F__)
constexpr int kLanes = 8;
#elif defined(__AVX2__)
constexpr int kLanes = 4;
#else
constexpr int kLanes = 2;
#endif

using Vec = double __attribute__((vector_size(kLanes * sizeof(double))));
using IdVec = Id __attribute__((vector_size(kLanes * sizeof(Id))));
using FloatVec = float __attribute__((vector_size(kLanes * sizeof(float))));
using Bits = decltype(Vec{} < Vec{});

constexpr double kInfinity = __builtin_inf();

inline Vec broadcast(double value) { return value - Vec{}; }

inline Vec load(const double* from) {
  Vec v;
  std::memcpy(&v, from, sizeof v);
  return v;
}

inline Vec load(const float* from) {
  FloatVec v;
  std::memcpy(&v, from, sizeof v);
  return __builtin_convertvector(v, Vec);
}

inline void store(double* to, Vec v) { std::memcpy(to, &v, sizeof v); }

inline void store(float* to, Vec v) {
  const FloatVec rounded = __builtin_convertvector(v, FloatVec);
  std::memcpy(to, &rounded, sizeof rounded);
}

inline void store(Id* to, Vec v) {
  const IdVec ids = __builtin_convertvector(v, IdVec);
  std::memcpy(to, &ids, sizeof ids);
}

#if defined(__AVX512F__)
// The masked forms, because GCC 12 warns about the undefined vector inside the plain ones.
constexpr __mmask8 kAll = 0xFF;
inline Vec min(Vec a, Vec b) { return _mm512_maskz_min_pd(kAll, a, b); }
inline Vec max(Vec a, Vec b) { return _mm512_maskz_max_pd(kAll, a, b); }
inline Vec sqrt(Vec a) { return _mm512_maskz_sqrt_pd(kAll, a); }
inline Vec fma(Vec a, Vec b, Vec c) { return _mm512_fmadd_pd(a, b, c); }
#elif defined(__AVX2__)
inline Vec min(Vec a, Vec b) { return _mm256_min_pd(a, b); }
inline Vec max(Vec a, Vec b) { return _mm256_max_pd(a, b); }
inline Vec sqrt(Vec a) { return _mm256_sqrt_pd(a); }
inline Vec fma(Vec a, Vec b, Vec c) { return _mm256_fmadd_pd(a, b, c); }
#elif defined(__SSE2__)
inline Vec min(Vec a, Vec b) { return _mm_min_pd(a, b); }
inline Vec max(Vec a, Vec b) { return _mm_max_pd(a, b); }
inline Vec sqrt(Vec a) { return _mm_sqrt_pd(a); }
inline Vec fma(Vec a, Vec b, Vec c) { return a * b + c; }
#elif defined(__aarch64__)
inline Vec min(Vec a, Vec b) { return vminq_f64(a, b); }
inline Vec max(Vec a, Vec b) { return vmaxq_f64(a, b); }
inline Vec sqrt(Vec a) { return vsqrtq_f64(a); }
inline Vec fma(Vec a, Vec b, Vec c) { return vfmaq_f64(c, a, b); }
#else
inline Vec min(Vec a, Vec b) { return a < b ? a : b; }
inline Vec max(Vec a, Vec b) { return a > b ? a : b; }
inline Vec sqrt(Vec a) { return Vec{__builtin_sqrt(a[0]), __builtin_sqrt(a[1])}; }
inline Vec fma(Vec a, Vec b, Vec c) { return a * b + c; }
#endif

inline Bits bits_of(Vec a) { return reinterpret_cast<Bits>(a); }
inline Bits sign_bit() { return bits_of(broadcast(-0.0)); }

inline Vec abs(Vec a) { return reinterpret_cast<Vec>(bits_of(a) & ~sign_bit()); }

/// A non-negative `size` with the sign of `sign`.
inline Vec with_sign(Vec size, Vec sign) {
  return reinterpret_cast<Vec>(bits_of(size) | (bits_of(sign) & sign_bit()));
}

/// 1 / sqrt(a) for a normal a > 0, right to the last bit or two.
inline Vec inverse_sqrt(Vec a) {
#if defined(__AVX512F__)
  // Each Newton step doubles the estimate's 14 bits; together they beat the divider fivefold.
  Vec y = _mm512_maskz_rsqrt14_pd(kAll, a);
  for (int step = 0; step < 2; ++step) y = fma(0.5 * y, fma(-(a * y), y, broadcast(1)), y);
  return y;
#else
  return 1 / sqrt(a);
#endif
}

inline double sum(Vec v) {
  if constexpr (kLanes == 8) {
    return ((v[0] + v[4 % kLanes]) + (v[2 % kLanes] + v[6 % kLanes])) +
           ((v[1] + v[5 % kLanes]) + (v[3 % kLanes] + v[7 % kLanes]));
  } else if constexpr (kLanes == 4) {
    return (v[0] + v[2 % kLanes]) + (v[1] + v[3 % kLanes]);
  } else {
    return v[0] + v[1];
  }
}

/// Coordinate 0 of the vector of points from i on; later coordinates follow kGroup apart.
inline const double* points_at(const Block& block, int n, int i) {
  const int lane = i & (kGroup - 1);
  return block.coordinates + static_cast<std::ptrdiff_t>(i - lane) * n + lane;
}

inline Vec coordinate(const double* points, int c) {
  return load(points + static_cast<std::ptrdiff_t>(c) * kGroup);
}

}  // namespace mwcore::detail::MWCORE_ISA
