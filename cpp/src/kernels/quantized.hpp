// Vectors in 16 bits a coordinate. Their inner products are exact, take half the memory of single
// precision and, without AVX-512, half its time. A distance between two of them is right to
// sqrt(n) / 65,000 of their lengths.
#pragma once

#include "kernels/simd.hpp"

namespace mwcore::detail::MWCORE_ISA {

/// Squared lengths between these are safe from overflow, and from slow subnormal numbers.
constexpr double kLeastSquare = 1e-24;
constexpr double kMostSquare = 1e30;

constexpr int kPairLanes = 2 * kLanes;
/// Two digits in each lane, or one sum of their products.
using DigitPairs = Id __attribute__((vector_size(sizeof(Vec))));
using Singles = float __attribute__((vector_size(sizeof(Vec))));
using Quad = Id __attribute__((vector_size(16)));
using SingleQuad = float __attribute__((vector_size(16)));

template <class Vector, class Number>
inline Vector load_as_vector(const Number* from) {
  Vector v;
  std::memcpy(&v, from, sizeof v);
  return v;
}

// a[0] b[0] + a[1] b[1] for the two digits of each lane.
inline Quad pair_products(Quad a, Quad b) {
#if defined(__SSE2__)
  return reinterpret_cast<Quad>(
      _mm_madd_epi16(reinterpret_cast<__m128i>(a), reinterpret_cast<__m128i>(b)));
#elif defined(__aarch64__)
  const int16x8_t x = vreinterpretq_s16_s32(a);
  const int16x8_t y = vreinterpretq_s16_s32(b);
  return vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)), vmull_high_s16(x, y));
#else
  const auto low = [](Quad v) { return ((v & 0xFFFF) ^ 0x8000) - 0x8000; };
  return low(a) * low(b) + (a >> 16) * (b >> 16);
#endif
}

#if defined(__AVX2__)
using RowPairs = Id __attribute__((vector_size(32)));  // a width is a multiple of these
inline RowPairs pair_products(RowPairs a, RowPairs b) {
  return reinterpret_cast<RowPairs>(
      _mm256_madd_epi16(reinterpret_cast<__m256i>(a), reinterpret_cast<__m256i>(b)));
}
inline Quad halved(RowPairs v) {
  return Quad{v[0], v[1], v[2], v[3]} + Quad{v[4], v[5], v[6], v[7]};
}
#else
using RowPairs = Quad;
inline Quad halved(RowPairs v) { return v; }
#endif
constexpr int kRowDigits = sizeof(RowPairs) / sizeof(Digit);

#if defined(__AVX512F__)
inline DigitPairs pair_products(DigitPairs a, DigitPairs b) {
  return reinterpret_cast<DigitPairs>(
      _mm512_madd_epi16(reinterpret_cast<__m512i>(a), reinterpret_cast<__m512i>(b)));
}
#endif

[[gnu::always_inline]] inline void transpose(Quad* v) {
  const Quad t[4]{{v[0][0], v[1][0], v[0][1], v[1][1]},
                  {v[0][2], v[1][2], v[0][3], v[1][3]},
                  {v[2][0], v[3][0], v[2][1], v[3][1]},
                  {v[2][2], v[3][2], v[2][3], v[3][3]}};
  v[0] = Quad{t[0][0], t[0][1], t[2][0], t[2][1]};
  v[1] = Quad{t[0][2], t[0][3], t[2][2], t[2][3]};
  v[2] = Quad{t[1][0], t[1][1], t[3][0], t[3][1]};
  v[3] = Quad{t[1][2], t[1][3], t[3][2], t[3][3]};
}

/// Writes a row's offsets from the origin, and returns their squared length.
template <class Scalar>
double write_offsets(const Scalar* row, std::ptrdiff_t stride, const Frame& frame, float* out) {
  constexpr int kSums = 4;  // hide the latency of an addition
  const double* origin = frame.origin;
  const double factor = frame.factor;
  const std::ptrdiff_t n = frame.n;
  Vec squares[kSums]{};
  std::ptrdiff_t c = 0;
  while (stride == 1 && c + std::ptrdiff_t{kSums} * kLanes <= n) {
#pragma GCC unroll 4
    for (int u = 0; u < kSums; ++u, c += kLanes) {
      const Vec v = (load(row + c) - load(origin + c)) * factor;
      squares[u] = fma(v, v, squares[u]);
      store(out + c, v);
    }
  }
  double square = sum((squares[0] + squares[1]) + (squares[2] + squares[3]));
  for (; c < n; ++c) {
    const double v = (row[c * stride] - origin[c]) * factor;
    square += v * v;
    out[c] = static_cast<float>(v < kMostSquare && v > -kMostSquare ? v : 0);
  }
  for (; c < frame.width; ++c) out[c] = 0;
  return square;
}

inline Quantized quantize(const Rows& rows, std::ptrdiff_t row, const Frame& frame, Digit* digits,
                          float* scratch) {
  const std::ptrdiff_t first = row * rows.row_stride;
  const double square = rows.single ? write_offsets(static_cast<const float*>(rows.data) + first,
                                                    rows.column_stride, frame, scratch)
                                    : write_offsets(static_cast<const double*>(rows.data) + first,
                                                    rows.column_stride, frame, scratch);
  if (!(square > kLeastSquare && square < kMostSquare)) {
    std::memset(digits, 0, frame.width * sizeof(Digit));
    return {digits, 0, square <= kLeastSquare ? 0 : __builtin_inff()};
  }
  const auto scale = static_cast<float>(kDigitsLength / __builtin_sqrt(square));
  constexpr float kRounder = 0x1.8p23F;  // a sum with it has the rounded number as its last bits
  const int width = frame.width;
  for (int c = 0; c < width; ++c) {
    const float rounded = scratch[c] * scale + kRounder;
    digits[c] = static_cast<Digit>(load_as_vector<Id>(&rounded));
  }
  RowPairs total{};
  for (int c = 0; c < width; c += kRowDigits) {
    const auto v = load_as_vector<RowPairs>(digits + c);
    total += pair_products(v, v);
  }
  const Quad sums = halved(total);
  const float step = 1 / scale;
  const double length = sums[0] + sums[1] + sums[2] + sums[3];
  return {digits, step, static_cast<float>(length * step * step)};
}

inline void quantized_squares(const Quantized& point, const Quantized* centers, const Id* ids,
                              int count, int width, float* out) {
  for (int first = 0; first < count; first += 4) {
    const Quantized* four[4];
    for (int j = 0; j < 4; ++j) four[j] = centers + ids[first + j];
    RowPairs totals[4]{};
    for (int c = 0; c < width; c += kRowDigits) {
      const auto a = load_as_vector<RowPairs>(point.digits + c);
#pragma GCC unroll 4
      for (int j = 0; j < 4; ++j)
        totals[j] += pair_products(a, load_as_vector<RowPairs>(four[j]->digits + c));
    }
    Quad sums[4]{halved(totals[0]), halved(totals[1]), halved(totals[2]), halved(totals[3])};
    transpose(sums);
    const SingleQuad products =
        __builtin_convertvector((sums[0] + sums[1]) + (sums[2] + sums[3]), SingleQuad);
    const SingleQuad steps{four[0]->step, four[1]->step, four[2]->step, four[3]->step};
    const SingleQuad lengths{four[0]->square, four[1]->square, four[2]->square, four[3]->square};
    SingleQuad squares = (lengths + point.square) - products * steps * (2 * point.step);
    squares = squares > 0 ? squares : SingleQuad{};
    std::memcpy(out + first, &squares, sizeof squares);
  }
}

inline void add_quantized(const Quantized& point, double factor, int width, double* sum) {
  const Digit* digits = point.digits;
  factor *= point.step;
  for (int c = 0; c < width; ++c) sum[c] += factor * digits[c];
}

}  // namespace mwcore::detail::MWCORE_ISA
