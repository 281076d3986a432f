// Logarithms and powers of vectors, right to the last few bits.
#pragma once

#include "kernels/simd.hpp"

namespace mwcore::detail::MWCORE_ISA {

using Words = std::uint64_t __attribute__((vector_size(sizeof(Vec))));

constexpr double kWhole = 0x1.8p52;  // adding it rounds to an integer, held in the lowest bits
constexpr double kTiny = kLeastMu * kLeastMu;
constexpr double kLog2 = 0.6931471805599453;

inline Words words_of(Vec a) { return reinterpret_cast<Words>(a); }
inline Vec from_words(Words a) { return reinterpret_cast<Vec>(a); }

/// For numbers below 2^51.
inline Vec to_number(Words a) { return from_words(a | words_of(broadcast(kWhole))) - kWhole; }

inline bool any(Bits mask) {
#if defined(__AVX512F__)
  return _mm512_movepi64_mask(reinterpret_cast<__m512i>(mask)) != 0;
#elif defined(__AVX2__)
  return _mm256_movemask_pd(reinterpret_cast<Vec>(mask)) != 0;
#else
  return (mask[0] | mask[1]) != 0;
#endif
}

constexpr double kRoughError = 0x1p-13;

/// sqrt(a) + b for a normal a > 0, where the root may be off by the share kRoughError.
inline Vec rough_sqrt_plus(Vec a, Vec b) {
#if defined(__AVX512F__)
  return fma(a, _mm512_maskz_rsqrt14_pd(kAll, a), b);
#else
  return sqrt(a) + b;
#endif
}

/// The even and the odd terms run side by side, which halves the wait for the result.
template <int Count>
[[gnu::always_inline]] inline Vec polynomial(const double (&terms)[Count], Vec x) {
  static_assert(Count % 2 == 0);
  const Vec square = x * x;
  Vec even = broadcast(terms[Count - 2]);
  Vec odd = broadcast(terms[Count - 1]);
#pragma GCC unroll 8
  for (int t = Count - 4; t >= 0; t -= 2) {
    even = fma(even, square, broadcast(terms[t]));
    odd = fma(odd, square, broadcast(terms[t + 1]));
  }
  return fma(odd, x, even);
}

/// For a normal x > 0. With x = 2^e m and m near 1, log m = 2 atanh((m - 1) / (m + 1)).
[[gnu::always_inline]] inline Vec log(Vec x) {
  static constexpr double kTerms[] = {2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                      2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
  const Words one = words_of(broadcast(1));
  const Words exponent = (words_of(x) + (one - words_of(broadcast(0.7071067811865476)))) >> 52;
  const Vec m = from_words(words_of(x) - (exponent << 52) + one);
  const Vec z = (m - 1) / (m + 1);
  return fma(z, polynomial(kTerms, z * z), (to_number(exponent) - 1023) * kLog2);
}

/// The argument is held within 300 of 0, so that a product of two results is a normal number.
[[gnu::always_inline]] inline Vec exp(Vec x) {
  static constexpr double kTerms[] = {1.0,
                                      1.0,
                                      1.0 / 2,
                                      1.0 / 6,
                                      1.0 / 24,
                                      1.0 / 120,
                                      1.0 / 720,
                                      1.0 / 5040,
                                      1.0 / 40320,
                                      1.0 / 362880,
                                      1.0 / 3628800,
                                      1.0 / 39916800,
                                      1.0 / 479001600,
                                      1.0 / 6227020800};
  x = min(max(x, broadcast(-300)), broadcast(300));
  const Vec twos = fma(x, broadcast(1 / kLog2), broadcast(kWhole));
  const Vec rest = fma(twos - kWhole, broadcast(-kLog2), x);
  return from_words(words_of(polynomial(kTerms, rest)) + (words_of(twos) << 52));
}

/// For x >= 0 and an exponent above 0.
[[gnu::always_inline]] inline Vec power(Vec x, double exponent) {
  if (exponent == 0.5) return sqrt(x);
  if (exponent == 2) return x * x;
  return x > 0 ? exp(exponent * log(max(x, broadcast(kTiny)))) : Vec{};
}

}  // namespace mwcore::detail::MWCORE_ISA
