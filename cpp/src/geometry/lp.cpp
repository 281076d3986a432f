// rho(v) = |v|_p. The polar set is the unit ball of the q-norm, 1/p + 1/q = 1. The projection g
// of u >= 0 onto it solves g_c + t g_c^(q-1) = u_c, for the t > 0 at which |g|_q = 1.
#include <algorithm>
#include <cmath>

#include "geometry/refuse.hpp"
#include "mwcore/gauges.hpp"

namespace mwcore::gauges {
namespace {

template <class Row>
double norm(const Row& row, double p) {
  const double largest = row.cwiseAbs().maxCoeff();
  if (largest == 0) return 0;
  double total = 0;
  for (Index c = 0; c < row.size(); ++c) {
    const double share = std::abs(row[c]) / largest;
    total += share == 1 ? 1 : std::pow(share, p);
  }
  return largest * std::pow(total, 1 / p);
}

struct Root {
  double log_g;
  double slope;  // d log g / d log t
};

/// In logarithms the equation is convex and nearly linear for every q, so Newton's method from
/// above needs no safeguard. `power` is q - 1.
Root solve_coordinate(double log_u, double log_t, double power) {
  double y = std::min(log_u, (log_u - log_t) / power);
  double slope = 0;
  for (int iteration = 0; iteration < 60; ++iteration) {
    const double plain = std::exp(y - log_u);
    const double powered = std::exp(log_t + power * y - log_u);
    const double derivative = plain + power * powered;
    const double step = std::log(plain + powered) * (plain + powered) / derivative;
    slope = -powered / derivative;
    y -= step;
    if (step * std::max(1.0, power) < 1e-8) break;
  }
  return {y, slope};
}

/// Newton's method on log |g|_q as a function of log t, kept inside a bracket.
template <class Row, class Out>
void project_outside(const Row& v, double p, Out out) {
  const double power = 1 / (p - 1);
  const double q = 1 + power;
  double high = std::log(norm(v, p));  // t = |u - g|_p
  double low = high - 50;
  double log_t = high;
  for (int iteration = 0; iteration < 100; ++iteration) {
    double total = 0;
    double slope = 0;
    for (Index c = 0; c < v.size(); ++c) {
      out[c] = 0;
      if (v[c] == 0) continue;
      const Root root = solve_coordinate(std::log(std::abs(v[c])), log_t, power);
      const double term = std::exp(q * root.log_g);
      out[c] = std::copysign(std::exp(root.log_g), v[c]);
      total += term;
      slope += term * root.slope;
    }
    const double excess = std::log(total) / q;
    const double step = -excess * total / slope;
    (excess > 0 ? low : high) = log_t;
    if (std::abs(excess) < 1e-14 / q || high - low < 1e-14 || log_t + step == log_t) break;
    log_t = log_t + step > low && log_t + step < high ? log_t + step : (low + high) / 2;
  }
}

}  // namespace

Lp::Lp(double p) : p_(p) {
  if (!(p >= 1)) detail::refuse("p must be at least 1, not ", p, ": below 1 the set is not convex");
}

void Lp::value(const Vectors& v, ValuesOut out) const {
  for (Index i = 0; i < v.rows(); ++i) out[i] = norm(v.row(i), p_);
}

void Lp::project_polar(const Vectors& v, VectorsOut out) const {
  if (p_ == 1) return L1().project_polar(v, out);
  if (p_ == 2) return L2().project_polar(v, out);
  if (p_ > 1e10) return LInf().project_polar(v, out);  // nearer than the root could be found
  for (Index i = 0; i < v.rows(); ++i) {
    if (norm(v.row(i), p_ / (p_ - 1)) <= 1) {
      out.row(i) = v.row(i);
    } else {
      project_outside(v.row(i), p_, out.row(i));
    }
  }
}

void Lp::subgradient(const Vectors& v, VectorsOut out) const {
  // sign(v_c) s_c^(p-1) / (sum s^p)^(1 - 1/p), with s = |v| / max|v|
  for (Index i = 0; i < v.rows(); ++i) {
    const double largest = v.row(i).cwiseAbs().maxCoeff();
    double total = 0;
    for (Index c = 0; c < v.cols(); ++c) {
      const double share = v(i, c) == 0 ? 0 : std::abs(v(i, c)) / largest;
      const double term = share == 0 || share == 1 ? share : std::pow(share, p_ - 1);
      out(i, c) = std::copysign(term, v(i, c));
      total += term * share;
    }
    if (total > 0) out.row(i) /= std::pow(total, 1 - 1 / p_);
  }
}

}  // namespace mwcore::gauges
