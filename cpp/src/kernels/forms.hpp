// Ellipsoids, polytopes and lp norms. N is the dimension, or 0 for any.
//
// `value` sees only v = center - point, so a distance has one value on every path and keeps its
// digits far from the origin. For the screen, `lift` maps points and centers once each, `keys`
// ranks the lifted pairs cheaply, and `reach` is the greatest key of a center within a distance.
#pragma once

#include "kernels/elementary.hpp"
#include "kernels/gauge_table.hpp"

namespace mwcore::detail::MWCORE_ISA {

template <int N>
inline int dimension(const Form& form) {
  return N > 0 ? N : form.n;
}

/// Row r of a matrix times v, from column `first` on.
[[gnu::always_inline]] inline Vec row_times(const double* matrix, std::ptrdiff_t r, const Vec* v,
                                            int n, int first = 0) {
  const double* row = matrix + r * n;
  Vec total = row[first] * v[first];
  for (int c = first + 1; c < n; ++c) total = fma(broadcast(row[c]), v[c], total);
  return total;
}

/// out += factor * (row r of a matrix), from column `first` on.
[[gnu::always_inline]] inline void add_row(const double* matrix, std::ptrdiff_t r, Vec factor,
                                           Vec* out, int n, int first = 0) {
  for (int c = first; c < n; ++c) out[c] = fma(broadcast(matrix[r * n + c]), factor, out[c]);
}

[[gnu::always_inline]] inline void subtract(const double* center, const double* points, int n,
                                            Vec* v) {
  for (int c = 0; c < n; ++c) v[c] = center[c] - coordinate(points, c);
}

/// One lifted center and P vectors of lifted points.
template <int P>
struct Pairs {
  const double* center;  // its numbers stand kLanes apart
  const Vec* points;     // P vectors for each number

  [[nodiscard]] double at_center(std::ptrdiff_t r) const { return center[r * kLanes]; }
  [[nodiscard]] Vec gap(std::ptrdiff_t r, int u) const { return at_center(r) - points[r * P + u]; }
};

/// rho(v) = |factor v| + <drift, v>
template <bool Drifts>
struct Oval {
  static constexpr bool kLinear = true;

  template <int N>
  [[gnu::always_inline]] static Vec value(const Form& form, const Vec* v) {
    const int n = dimension<N>(form);
    Vec square{};
    for (int r = 0; r < n; ++r) {
      const Vec u = row_times(form.rows, r, v, n, r);
      square = fma(u, u, square);
    }
    return Drifts ? max(sqrt(square) + row_times(form.rows, n, v, n), Vec{}) : sqrt(square);
  }

  /// Returns the value.
  template <int N>
  [[gnu::always_inline]] static Vec gradient(const Form& form, const Vec* v, Vec* g) {
    const int n = dimension<N>(form);
    Vec square{};
    for (int c = 0; c < n; ++c) g[c] = Vec{};
    for (int r = 0; r < n; ++r) {
      const Vec u = row_times(form.rows, r, v, n, r);
      square = fma(u, u, square);
      add_row(form.rows, r, u, g, n, r);
    }
    const Vec inverse = inverse_sqrt(max(square, broadcast(kTiny)));
    for (int c = 0; c < n; ++c) g[c] *= inverse;
    if (!Drifts) return square * inverse;
    add_row(form.rows, n, broadcast(1), g, n);
    return max(fma(square, inverse, row_times(form.rows, n, v, n)), Vec{});
  }

  static Vec lift(const Form& form, const Vec* v, int n, int r) {
    return row_times(form.rows, r, v, n, r < n ? r : 0);
  }

  /// The point's own drift is the same for all centers, so it goes into the reach instead.
  template <int N, int P>
  [[gnu::always_inline]] static void keys(const Form& form, Pairs<P> pairs, Vec* key) {
    const int n = dimension<N>(form);
    for (int u = 0; u < P; ++u) key[u] = broadcast(kTiny);
    for (int r = 0; r < n; ++r) {
      for (int u = 0; u < P; ++u) key[u] = fma(pairs.gap(r, u), pairs.gap(r, u), key[u]);
    }
    if constexpr (Drifts) {
      for (int u = 0; u < P; ++u) key[u] = rough_sqrt_plus(key[u], broadcast(pairs.at_center(n)));
    }
  }

  static Vec reach(const Form& form, Vec distance, Vec last_lifted) {
    return Drifts ? distance * (1 + kRoughError * form.stretch) + last_lifted : distance * distance;
  }
};

/// rho(v) = max(rows v)
struct Facets {
  static constexpr bool kLinear = true;

  template <int N>
  [[gnu::always_inline]] static Vec value(const Form& form, const Vec* v) {
    Vec top{};
    for (int r = 0; r < form.width; ++r)
      top = max(row_times(form.rows, r, v, dimension<N>(form)), top);
    return top;
  }

  static Vec lift(const Form& form, const Vec* v, int n, int r) {
    return row_times(form.rows, r, v, n);
  }

  template <int N, int P>
  [[gnu::always_inline]] static void keys(const Form& form, Pairs<P> pairs, Vec* key) {
    for (int u = 0; u < P; ++u) key[u] = pairs.gap(0, u);
    for (int r = 1; r < form.width; ++r) {
      for (int u = 0; u < P; ++u) key[u] = max(key[u], pairs.gap(r, u));
    }
  }

  static Vec reach(const Form& /*form*/, Vec distance, Vec /*last_lifted*/) { return distance; }
};

/// |v|_p, and its gradient if `g` is not null. Powers of |v_c| / max|v| cannot overflow.
template <int N>
[[gnu::always_inline]] inline Vec lp_norm(const Vec* v, int n, double p, Vec* g = nullptr) {
  Vec largest = abs(v[0]);
  for (int c = 1; c < n; ++c) largest = max(largest, abs(v[c]));
  const Vec unit = max(largest, broadcast(kTiny));
  Vec total{};
  if constexpr (N == 2) {  // the larger coordinate needs no power
    const Vec share = min(abs(v[0]), abs(v[1])) / unit;
    const Vec term = power(share, p - 1);
    total = fma(term, share, broadcast(1));
    for (int c = 0; g != nullptr && c < 2; ++c) g[c] = abs(v[c]) == unit ? broadcast(1) : term;
  } else {
    for (int c = 0; c < n; ++c) {
      const Vec share = abs(v[c]) / unit;
      const Vec term = power(share, p - 1);
      total = fma(term, share, total);
      if (g != nullptr) g[c] = term;
    }
    total = max(total, broadcast(1));
  }
  const Vec root = exp(log(total) * (1 / p));
  if (g != nullptr) {
    const Vec factor = root / total;
    for (int c = 0; c < n; ++c) g[c] = with_sign(g[c] * factor, v[c]);
  }
  return largest * root;
}

/// rho(v) = |v|_p. The norms on either side of p bound it from below: one is tight along the
/// axes, the other along the diagonals. Only `keys` depends on High, which says that p > 2.
template <bool High>
struct Power {
  static constexpr bool kLinear = false;

  template <int N>
  [[gnu::always_inline]] static Vec value(const Form& form, const Vec* v) {
    return lp_norm<N>(v, dimension<N>(form), form.p);
  }

  template <int N>
  [[gnu::always_inline]] static Vec gradient(const Form& form, const Vec* v, Vec* g) {
    return lp_norm<N>(v, dimension<N>(form), form.p, g);
  }

  static Vec lift(const Form& /*form*/, const Vec* v, int /*n*/, int r) { return v[r]; }

  template <int N, int P>
  [[gnu::always_inline]] static void keys(const Form& form, Pairs<P> pairs, Vec* key) {
    Vec other[P];  // linf squared, or l1
    for (int u = 0; u < P; ++u) {
      key[u] = pairs.gap(0, u) * pairs.gap(0, u);
      other[u] = High ? key[u] : abs(pairs.gap(0, u));
    }
    for (int r = 1; r < dimension<N>(form); ++r) {
      for (int u = 0; u < P; ++u) {
        const Vec gap = pairs.gap(r, u);
        key[u] = fma(gap, gap, key[u]);
        other[u] = High ? max(other[u], gap * gap) : other[u] + abs(gap);
      }
    }
    for (int u = 0; u < P; ++u) {
      key[u] = High ? max(other[u], form.diagonal * key[u])
                    : max(key[u], form.diagonal * other[u] * other[u]);
    }
  }

  static Vec reach(const Form& /*form*/, Vec distance, Vec /*last_lifted*/) {
    return distance * distance;
  }
};

}  // namespace mwcore::detail::MWCORE_ISA
