// Each distance as a fold over the coordinates of center - point, and a last monotone map.
#pragma once

#include "kernels/simd.hpp"

namespace mwcore::detail::MWCORE_ISA {

struct Manhattan {
  static Vec first(Vec v) { return abs(v); }
  static Vec next(Vec folded, Vec v) { return folded + abs(v); }
  static Vec finish(Vec folded) { return folded; }
};

struct Chebyshev {
  static Vec first(Vec v) { return abs(v); }
  static Vec next(Vec folded, Vec v) { return max(folded, abs(v)); }
  static Vec finish(Vec folded) { return folded; }
};

struct Euclidean {
  static Vec first(Vec v) { return v * v; }
  static Vec next(Vec folded, Vec v) { return fma(v, v, folded); }
  static Vec finish(Vec folded) { return sqrt(folded); }

  /// The distance that belongs to a straight-line length, and its derivative.
  static Vec distance(Vec length) { return length; }
  static Vec slope(Vec /*length*/) { return broadcast(1); }
};

/// asin(x) / x as a series in x^2, to double precision for x <= 1/2.
template <int Term = 0>
inline Vec arcsine_series(Vec square) {
  constexpr double kOdd = 2 * Term + 1;
  if constexpr (Term == 23) {
    return broadcast(1);
  } else {
    constexpr double kRatio = kOdd * kOdd / ((kOdd + 1) * (kOdd + 2));
    return fma(kRatio * square, arcsine_series<Term + 1>(square), broadcast(1));
  }
}

/// The arc 2 R asin(chord / 2R). It grows with the chord, so the chord ranks the centers.
struct Arc : Euclidean {
  static Vec finish(Vec folded) { return distance(sqrt(folded)); }

  static Vec distance(Vec chord) {
    constexpr double kHalfPi = 1.5707963267948966;
    const Vec sine = half_sine(chord);
    const Bits wide = sine > 0.5;  // there asin(x) = pi/2 - 2 asin(sqrt((1 - x) / 2))
    const Vec x = wide ? sqrt(0.5 - 0.5 * sine) : sine;
    const Vec angle = x * arcsine_series(x * x);
    return 2 * kEarthRadius * (wide ? kHalfPi - 2 * angle : angle);
  }

  static Vec slope(Vec chord) {
    const Vec sine = half_sine(chord);
    return inverse_sqrt(max(1 - sine * sine, broadcast(1e-14)));
  }

 private:
  static Vec half_sine(Vec chord) { return min(chord * (0.5 / kEarthRadius), broadcast(1)); }
};

template <class Norm>
inline Vec fold(const double* points, const double* center, int n) {
  Vec folded = Norm::first(center[0] - coordinate(points, 0));
  for (int c = 1; c < n; ++c) folded = Norm::next(folded, center[c] - coordinate(points, c));
  return folded;
}

}  // namespace mwcore::detail::MWCORE_ISA
