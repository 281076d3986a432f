// Sums over a block for one center, under a gauge of forms.hpp.
#pragma once

#include "kernels/smoothings.hpp"
#include "kernels/sums.hpp"

namespace mwcore::detail::MWCORE_ISA {

template <class Smoothing, int N>
void sums_as(const Form form, const Block block, const double* center, double mu, Sums& sums,
             double* gradient, Vec* scratch) {
  const int n = dimension<N>(form);
  Vec fixed[3][N + 1];
  Vec* v = N > 0 ? fixed[0] : scratch;
  Vec* g = N > 0 ? fixed[1] : v + n;
  Vec* total = N > 0 ? fixed[2] : g + n;
  for (int c = 0; c < n; ++c) total[c] = Vec{};
  LaneSums lanes;
  Vec slack{};
  for (int i = 0; i < block.count; i += kLanes) {
    const Vec w = load(block.weights + i);
    subtract(center, points_at(block, n, i), n, v);
    const Smoothed here =
        Smoothing::template at<N>(form, v, mu, g, scratch + std::ptrdiff_t{3} * n);
    Vec support{};
    Vec square{};
    for (int c = 0; c < n; ++c) {
      total[c] = fma(w, g[c], total[c]);
      support = fma(g[c], v[c], support);
      square = fma(g[c], g[c], square);
    }
    lanes.weight += w;
    lanes.cost = fma(w, here.value, lanes.cost);
    lanes.support = fma(w, support, lanes.support);
    lanes.square = fma(w, square, lanes.square);
    slack = fma(w, here.slack, slack);
  }
  for (int c = 0; c < n; ++c) gradient[c] += sum(total[c]);
  lanes.add_to(sums, 0);
  sums.envelope -= sum(slack);
}

template <class Smoothing>
void gauge_sums(const Form& form, const Block& block, const double* center, double mu, Sums& sums,
                double* gradient, double* scratch) {
  const auto add = form.n == 2 ? sums_as<Smoothing, 2> : sums_as<Smoothing, 0>;
  add(form, block, center, mu, sums, gradient, reinterpret_cast<Vec*>(scratch));
}

/// In the coordinates u = factor v. Points at the center add only their drift to the gradient.
template <int N>
Pull oval_pull_as(const Form form, const Block block, const double* center, double* gradient,
                  Vec* scratch) {
  const int n = dimension<N>(form);
  Vec fixed[2][N + 1];
  Vec* u = N > 0 ? fixed[0] : scratch;
  Vec* total = N > 0 ? fixed[1] : u + n;
  for (int c = 0; c < n; ++c) total[c] = Vec{};
  LanePull lanes;
  Vec weight{};
  for (int i = 0; i < block.count; i += kLanes) {
    subtract(center, points_at(block, n, i), n, u);
    Vec square{};
    for (int r = 0; r < n; ++r) {
      u[r] = row_times(form.rows, r, u, n, r);
      square = fma(u[r], u[r], square);
    }
    const Vec inverse = inverse_sqrt(max(square, broadcast(kTiny)));
    const Vec w = load(block.weights + i);
    const Vec factor = lanes.add(i, w, square * inverse, inverse);
    weight += w;
    for (int c = 0; c < n; ++c) total[c] = fma(factor, u[c], total[c]);
  }
  for (int c = 0; c < n; ++c) gradient[c] += sum(total[c] + weight * form.round_drift[c]);
  return lanes.result(block.count);
}

inline Pull oval_pull(const Form& form, const Block& block, const double* center, double* gradient,
                      double* scratch) {
  const auto find = form.n == 2 ? oval_pull_as<2> : oval_pull_as<0>;
  return find(form, block, center, gradient, reinterpret_cast<Vec*>(scratch));
}

}  // namespace mwcore::detail::MWCORE_ISA
