// Smooth functions under the gauges of forms.hpp. Each `at` writes the gradient g at v, which
// lies in the polar set. `spare` has room for `width` vectors.
#pragma once

#include "kernels/forms.hpp"

namespace mwcore::detail::MWCORE_ISA {

struct Smoothed {
  Vec value;  // of the gauge itself
  Vec slack;  // <g, v> less the smooth function
};

/// The distance that mu blurs.
inline double blur_of(const Form& form, double mu) {
  return mu * form.square_slope > kLeastMu ? mu * form.square_slope : kLeastMu;
}

/// A gauge with one corner needs no projection: Huber's function of its value is smooth.
template <class G>
struct Huber {
  template <int N>
  [[gnu::always_inline]] static Smoothed at(const Form& form, const Vec* v, double mu, Vec* g,
                                            Vec* /*spare*/) {
    const double height = blur_of(form, mu);
    const Vec value = G::template gradient<N>(form, v, g);
    const Vec size = min(value * (1 / height), broadcast(1));
    for (int c = 0; c < dimension<N>(form); ++c) g[c] *= size;
    return {value, height / 2 * size * size};
  }
};

/// The greatest <s, rows v> - height |s|^2 / 2 over shares s >= 0 that add up to at most 1. As
/// for linf, height * s = (level - gap)+, where a facet's gap is how far it lies under the top.
struct BlendedFacets {
  template <int N>
  [[gnu::always_inline]] static Smoothed at(const Form& form, const Vec* v, double mu, Vec* g,
                                            Vec* gaps) {
    const int n = dimension<N>(form);
    const double height = blur_of(form, mu);
    Vec value{};
    for (int r = 0; r < form.width; ++r) {
      gaps[r] = row_times(form.rows, r, v, n);
      value = max(gaps[r], value);
    }
    for (int r = 0; r < form.width; ++r) gaps[r] = value - gaps[r];
    const Vec level = level_of(gaps, form.width, value, height);
    for (int c = 0; c < n; ++c) g[c] = Vec{};
    Vec square{};
    for (int r = 0; r < form.width; ++r) {
      const Vec share = max(level - gaps[r], Vec{}) * (1 / height);
      square = fma(share, share, square);
      add_row(form.rows, r, share, g, n);
    }
    return {value, height / 2 * square};
  }

 private:
  /// Newton's method from above, until no facet drops out.
  static Vec level_of(const Vec* gaps, int width, Vec value, double height) {
    Vec level = min(value, broadcast(height));
    for (Vec active = broadcast(kInfinity);;) {
      Vec total = broadcast(height);
      Vec count{};
      for (int r = 0; r < width; ++r) {
        const Bits inside = gaps[r] <= level;
        total = inside ? total + gaps[r] : total;
        count = inside ? count + 1 : count;
      }
      if (!any((count > 1) & (count < active))) return level;
      level = min(level, total / count);
      if (!any(count > 2)) return level;
      active = count;
    }
  }
};

/// The Moreau envelope, whose gradient is the projection of v / mu onto the polar set.
template <class G, class Polar>
struct Envelope {
  template <int N>
  static Smoothed at(const Form& form, const Vec* v, double mu, Vec* g, Vec* spare) {
    const int n = dimension<N>(form);
    for (int c = 0; c < n; ++c) g[c] = v[c] * (1 / mu);
    Polar::template project<N>(form, g, spare);
    Vec square{};
    for (int c = 0; c < n; ++c) square = fma(g[c], g[c], square);
    return {G::template value<N>(form, v), mu / 2 * square};
  }
};

/// Along its axes the projection is radii^2 y / (radii^2 + t); see geometry/ellipsoid.cpp.
struct PolarOval {
  template <int N>
  static void project(const Form& form, Vec* u, Vec* y) {
    const int n = dimension<N>(form);
    add_row(form.rows, n, broadcast(-1), u, n);
    for (int r = 0; r < n; ++r) y[r] = form.radii[r] * row_times(form.axes, r, u, n);
    const Vec t = multiplier(form.radii, y, n);
    for (int c = 0; c < n; ++c) u[c] = Vec{};
    for (int r = 0; r < n; ++r) {
      add_row(form.axes, r, y[r] / (form.radii[r] * form.radii[r] + t) * form.radii[r], u, n);
    }
    add_row(form.rows, n, broadcast(1), u, n);
  }

 private:
  /// The least t >= 0 with |y / (radii^2 + t)| <= 1, from where no coordinate exceeds 1.
  static Vec multiplier(const double* radii, const Vec* y, int n) {
    Vec t{};
    for (int r = 0; r < n; ++r) t = max(t, abs(y[r]) - radii[r] * radii[r]);
    for (int iteration = 0; iteration < 100; ++iteration) {
      Vec square{};
      Vec slope{};
      for (int r = 0; r < n; ++r) {
        const Vec inverse = 1 / (radii[r] * radii[r] + t);
        const Vec z = y[r] * inverse;
        square = fma(z, z, square);
        slope = fma(z * z, inverse, slope);
      }
      const Vec next = t + (sqrt(square) - 1) * (square / slope);
      const Bits rises = (square > 1 + 1e-15) & (next > t);
      if (!any(rises)) break;
      t = rises ? next : t;
    }
    return t;
  }
};

/// A point outside faces an edge, or lies past the end of one and before the start of the next.
struct PolarPolygon {
  template <int N>
  static void project(const Form& form, Vec* u, Vec* /*spare*/) {
    const Vec x = u[0];
    const Vec y = u[1];
    Bits past{};
    Bits was_outside{};
    for (int e = 0; e <= form.edge_count; ++e) {
      const double* edge = form.edges + std::ptrdiff_t{e < form.edge_count ? e : 0} * kEdgeNumbers;
      const Vec along = ((x - edge[0]) * edge[2] + (y - edge[1]) * edge[3]) * edge[4];
      const Bits outside = (x - edge[0]) * edge[3] > (y - edge[1]) * edge[2];
      const Bits here =
          (outside & (along > 0) & (along < 1)) | (past & (along <= 0) & (outside | was_outside));
      u[0] = here ? edge[0] + max(along, Vec{}) * edge[2] : u[0];
      u[1] = here ? edge[1] + max(along, Vec{}) * edge[3] : u[1];
      past = along >= 1;
      was_outside = outside;
    }
  }
};

/// Solves g_c + t g_c^(q-1) = |u_c| and |g|_q = 1 in logarithms, as geometry/lp.cpp does.
struct PolarPower {
  template <int N>
  static void project(const Form& form, Vec* u, Vec* log_g) {
    const int n = dimension<N>(form);
    const double bend = 1 / (form.p - 1);  // q - 1
    const Bits outside = lp_norm<N>(u, n, 1 + bend) > 1;
    if (!any(outside)) return;
    Vec high = log(max(lp_norm<N>(u, n, form.p), broadcast(kTiny)));
    Vec low = high - 50;
    Vec log_t = high;
    Bits open = outside;
    for (int iteration = 0; iteration < 100 && any(open); ++iteration) {
      Vec total{};
      Vec slope{};
      for (int c = 0; c < n; ++c) {
        const Vec rate = solve(log(max(abs(u[c]), broadcast(kTiny))), log_t, bend, log_g[c]);
        const Vec term = u[c] != 0 ? exp((1 + bend) * log_g[c]) : Vec{};
        total += term;
        slope = fma(term, rate, slope);
      }
      const Vec excess = log(max(total, broadcast(kTiny))) / (1 + bend);
      const Vec next = log_t - excess * total / slope;
      low = excess > 0 ? log_t : low;
      high = excess > 0 ? high : log_t;
      open &= (abs(excess) >= 1e-14 / (1 + bend)) & (high - low >= 1e-14) & (next != log_t);
      const Vec inside = ((next > low) & (next < high)) ? next : (low + high) / 2;
      log_t = open ? inside : log_t;
    }
    for (int c = 0; c < n; ++c)
      u[c] = (outside & (u[c] != 0)) ? with_sign(exp(log_g[c]), u[c]) : u[c];
  }

 private:
  /// Finds y = log g for one coordinate, and returns its derivative by log t.
  static Vec solve(Vec log_u, Vec log_t, double bend, Vec& y) {
    y = min(log_u, (log_u - log_t) / bend);
    for (int iteration = 0;; ++iteration) {
      const Vec plain = exp(y - log_u);
      const Vec powered = exp(log_t + bend * y - log_u);
      const Vec inverse = 1 / (plain + bend * powered);
      const Vec step = log(plain + powered) * (plain + powered) * inverse;
      y -= step;
      if (iteration == 60 || !any(step * (bend > 1 ? bend : 1) >= 1e-8)) return -powered * inverse;
    }
  }
};

using OvalEnvelope = Envelope<Oval<true>, PolarOval>;
using PolygonEnvelope = Envelope<Facets, PolarPolygon>;
using PowerEnvelope = Envelope<Power<false>, PolarPower>;

}  // namespace mwcore::detail::MWCORE_ISA
