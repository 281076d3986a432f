#include "geometry/smooth_median.hpp"

#include <cmath>
#include <limits>
#include <utility>

namespace mwcore::detail {
namespace {

constexpr double kRounding = 1e-14;  // of a sum of distances
constexpr double kLeastGap = 1e-11;  // below it, rounding in v / mu swamps the gradient
constexpr Index kShortRun = 2;       // iterations

struct Probe {
  double* x = nullptr;
  double* gradient = nullptr;
  Sums sums;
};

class Minimiser {
 public:
  Minimiser(const Metric& metric, Cloud& cloud, double* center)
      : metric_(metric),
        cloud_(cloud),
        n_(cloud.n()),
        hessian_(cloud.workspace().inverse_hessian),
        memory_(cloud.workspace().step_vectors.reserve(7 * n_)),
        here_{memory_, memory_ + n_, {}},
        trial_{memory_ + 2 * n_, memory_ + 3 * n_, {}},
        direction_(memory_ + 4 * n_, n_),
        change_(memory_ + 5 * n_, n_),
        last_stage_(memory_ + 6 * n_, n_),
        best_(center, n_) {}

  void step(double tolerance) {
    const bool smoothed = crowd() < 10;
    if (start(0, smoothed, kShortRun) > 0) descend(tolerance, kShortRun, 0);
  }

  void run(double tolerance, double typical) {
    const Index iterations = 100 + 20 * n_;
    const double scale = start(typical, true, iterations);
    if (scale == 0) return;
    const Sums& sums = here_.sums;
    const double least_mu =
        1e-15 * best_.cwiseAbs().maxCoeff() * std::sqrt(sums.weight / sums.square);
    const double gap_wanted = std::max(tolerance, kLeastGap);
    for (double last_mu = 0;;) {
      descend(tolerance, iterations, 0.1);
      if (gap() <= gap_wanted || mu_ <= std::max(least_mu, 1e-14 * scale)) break;
      const double shrink = std::clamp(0.5 * gap_wanted / gap(), corners() ? 0.2 : 0.01, 0.5);
      lower_mu(mu_ * shrink, std::exchange(last_mu, mu_));
    }
    if (sums.cost <= best_cost_ * (1 + kRounding)) best_ = view(here_.x);
    if (gap() > 0) try_nearest_point(mu_ * sums.square / sums.weight);
  }

 private:
  /// Sets the first stage up. Returns the mu that blurs a typical distance; 0 if there is none.
  double start(double typical, bool smoothed, Index iterations) {
    view(here_.x) = best_;
    evaluate(here_);
    const Sums& sums = here_.sums;
    if (sums.cost == 0 || sums.square == 0) return 0;
    reference_ = typical > 0 ? std::min(sums.cost, typical * sums.weight) : sums.cost;
    const double scale = reference_ / sums.square;
    hessian_.reset(n_, 3 * scale / sums.weight, iterations);
    if (!smoothed) return scale;
    // Many points blur each other's corners, so a large cloud starts with little smoothing.
    mu_ = scale * (corners() ? 0.3 / std::sqrt(std::max(1.0, crowd())) : 1e-3);
    evaluate(here_);
    return scale;
  }

  [[nodiscard]] double crowd() const {
    return static_cast<double>(cloud_.size()) / static_cast<double>(n_);
  }
  [[nodiscard]] bool corners() const { return metric_.traits().shape == Shape::general; }
  [[nodiscard]] Coordinates view(double* data) const { return {data, n_}; }
  [[nodiscard]] double gap() const {
    const double gap = here_.sums.cost - here_.sums.support;
    return gap > 1e-15 * here_.sums.cost ? gap / reference_ : 0;
  }

  void evaluate(Probe& probe) {
    probe.sums = metric_.sums(cloud_, probe.x, mu_, probe.gradient);
    if (probe.sums.cost < best_cost_) {
      best_cost_ = probe.sums.cost;
      best_ = view(probe.x);
    }
  }

  /// One stage. It is solved no more closely than the share `blur` of what its mu blurs.
  void descend(double tolerance, Index iterations, double blur) {
    for (Index iteration = 0; iteration < iterations; ++iteration) {
      const Sums& sums = here_.sums;
      const double enough = std::max(tolerance, blur * gap());
      hessian_.descend(view(here_.gradient), direction_);
      metric_.make_tangent(here_.x, direction_.data());
      cloud_.workspace().spend(hessian_.cost());
      const double slope = direction_.dot(view(here_.gradient));
      const double pull = view(here_.gradient).squaredNorm() / sums.weight;
      if (-slope <= enough * reference_ && pull <= enough * sums.square) return;
      if (!(slope < 0) || !line_search(slope)) return;
      direction_ = view(trial_.x) - view(here_.x);
      change_ = view(trial_.gradient) - view(here_.gradient);
      hessian_.update(direction_, change_);
      std::swap(here_, trial_);
    }
  }

  /// Leaves a point that meets the weak Wolfe conditions in trial_. Where rounding hides the
  /// fall in value, the slopes alone decide.
  bool line_search(double slope) {
    double low = 0;
    double low_slope = slope;
    double high = 0;
    double high_slope = 0;
    double t = 1;
    for (int attempt = 0; attempt < 40; ++attempt) {
      view(trial_.x) = view(here_.x) + t * direction_;
      metric_.retract(trial_.x);
      if (high > 0 && view(trial_.x) == view(here_.x)) break;
      evaluate(trial_);
      const double rise = trial_.sums.envelope - here_.sums.envelope;
      const double new_slope = direction_.dot(view(trial_.gradient));
      const bool falls = rise <= 1e-4 * t * slope ||
                         (rise <= kRounding * here_.sums.cost && new_slope <= -0.5 * slope);
      if (falls && new_slope >= 0.9 * slope) return true;
      (falls ? low : high) = t;
      (falls ? low_slope : high_slope) = new_slope;
      if (high == 0) {
        t *= 4;
      } else {
        const double secant = high_slope > 0 ? low_slope / (low_slope - high_slope) : 0.5;
        t = low + (high - low) * std::clamp(secant, 0.05, 0.5);
      }
    }
    return false;
  }

  /// Near a corner the minimiser moves along a line as mu shrinks, so two stages predict the next.
  void lower_mu(double mu, double last_mu) {
    const double ahead = last_mu > 0 ? (mu - mu_) / (mu_ - last_mu) : 0;
    if (ahead > 0) view(trial_.x) = view(here_.x) + ahead * (view(here_.x) - last_stage_);
    last_stage_ = view(here_.x);
    mu_ = mu;
    evaluate(here_);
    if (ahead == 0) return;
    metric_.retract(trial_.x);
    evaluate(trial_);
    if (trial_.sums.envelope < here_.sums.envelope) std::swap(here_, trial_);
  }

  /// A median is often one of the points, and smoothing stops just short of it.
  void try_nearest_point(double blur) {
    double least = 4 * blur;
    Index nearest = -1;
    cloud_.each([&](const Block& block, Index first) {
      const double* distances = metric_.distances(block, here_.x, cloud_.workspace());
      for (int i = 0; i < block.count; ++i) {
        if (distances[i] >= least) continue;
        least = distances[i];
        nearest = first + i;
      }
    });
    if (nearest < 0) return;
    cloud_.copy_point(nearest, trial_.x);
    best_cost_ *= 1 + kRounding;
    evaluate(trial_);
  }

  const Metric& metric_;
  Cloud& cloud_;
  Index n_;
  InverseHessian& hessian_;
  double* memory_;
  Probe here_;
  Probe trial_;
  Coordinates direction_;
  Coordinates change_;
  Coordinates last_stage_;
  Coordinates best_;  // by the true cost
  double best_cost_ = std::numeric_limits<double>::infinity();
  double reference_ = 0;  // the cost that tolerances are shares of
  double mu_ = 0;
};

}  // namespace

void smooth_step(const Metric& metric, Cloud& cloud, double* center, double tolerance) {
  Minimiser(metric, cloud, center).step(tolerance);
}

void smooth_median(const Metric& metric, Cloud& cloud, double* center, double tolerance,
                   double typical) {
  Minimiser(metric, cloud, center).run(tolerance, typical);
}

}  // namespace mwcore::detail
