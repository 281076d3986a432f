#include "geometry/form_metric.hpp"

#include <cmath>

#include "geometry/gauge_metric.hpp"
#include "geometry/hull.hpp"
#include "kernels/gauge_table.hpp"

namespace mwcore::detail {

struct EllipsoidParts {
  explicit EllipsoidParts(const gauges::Ellipsoid& gauge)
      : factor(gauge.factor_),
        axes(gauge.axes_),
        radii(gauge.radii_),
        drift(gauge.drift_),
        centered((drift.array() == 0).all()) {}

  const Matrix& factor;
  const Eigen::MatrixXd& axes;
  const Vector& radii;
  const Vector& drift;
  bool centered;
};

namespace {

constexpr Index kMostLifted = 1 << 21;  // numbers that a screen may hold for its centers

/// Nominal cycles for one point. A pair in the screen costs the traits' pair_cost.
struct FormCosts {
  double value = 0;
  double smoothed = 0;
  double moreau = 0;
};

class FormMetric : public Metric {
 public:
  void nearest(const Block& block, CenterList centers, const Nearest& out,
               Workspace& workspace) const override {
    const auto points = static_cast<double>(padded(block.count));
    const double measured = out.second_label != nullptr ? 2 : 1;
    const double plain = points * centers.count * costs_.value;
    const double screened = points * (centers.count * traits().pair_cost +
                                      (measured + 1) * (costs_.value + 0.7 * block.n)) +
                            centers.count * (costs_.value + block.n);
    const Index lifted = padded(centers.count) * form_.width;
    const bool screen = centers.count > 2 && screened < plain && lifted <= kMostLifted;
    kernels_.nearest(form_, block, centers, out, screen, scratch(workspace, screen ? lifted : 0));
    spend(block, 2.5, workspace);
    workspace.spend(screen ? screened : plain);
  }

  const double* reverse_distances(const Block& block, const double* center,
                                  Workspace& workspace) const override {
    double* out = workspace.nearest(block.count).distance;
    kernels_.reverse_distances(form_, block, center, out, scratch(workspace));
    spend(block, 1 + costs_.value, workspace);
    return out;
  }

  void add_sums(const Block& block, const double* center, double mu, Sums& sums, double* gradient,
                Workspace& workspace) const override {
    const bool moreau = smoothing_ == Smoothing::moreau && mu > 0;
    if (moreau && plain_) return plain_->add_sums(block, center, mu, sums, gradient, workspace);
    const auto add = moreau ? kernels_.add_moreau_sums : kernels_.add_smoothed_sums;
    add(form_, block, center, moreau ? std::max(mu, kLeastMu) : mu, sums, gradient,
        scratch(workspace));
    spend(block, moreau ? costs_.moreau : costs_.smoothed, workspace);
  }

 protected:
  FormMetric(const gauges::Gauge& gauge, int n, const GaugeKernels& kernels, const Traits& traits,
             const FormCosts& costs, Smoothing smoothing)
      : Metric(traits), costs_(costs), kernels_(kernels), smoothing_(smoothing) {
    form_.n = form_.width = n;
    form_.square_slope = probe_axes(gauge, n);
  }

  void set_rows(Matrix rows, Index width) {
    rows_ = std::move(rows);
    column_sizes_ = rows_.cwiseAbs().colwise().sum();
    form_.rows = rows_.data();
    form_.width = static_cast<int>(width);
    form_.column_sizes = column_sizes_.data();
  }

  double* scratch(Workspace& workspace, Index more = 0) const {
    const Index vectors = Index{3} * form_.n + Index{kRunVectors + 1} * form_.width;
    return workspace.vectors.reserve(kGroup * vectors + more);
  }

  static void spend(const Block& block, double per_point, Workspace& workspace) {
    workspace.spend(60 + static_cast<double>(padded(block.count) + kGroup) * per_point);
  }

  Form form_;
  FormCosts costs_;
  std::unique_ptr<Metric> plain_;  // takes over the Moreau envelope where no kernel has it

 private:
  const GaugeKernels& kernels_;
  Smoothing smoothing_;
  Matrix rows_;
  Vector column_sizes_;
};

class EllipsoidMetric final : public FormMetric {
 public:
  EllipsoidMetric(const gauges::Ellipsoid& gauge, const EllipsoidParts& parts, int n,
                  Smoothing smoothing, const GaugeTable& table)
      : FormMetric(
            gauge, n, parts.centered ? table.centered_ellipsoid : table.ellipsoid,
            {Shape::round, parts.centered, true, (parts.centered ? 0.35 : 0.7) + 0.15 * n},
            {1.5 + 0.2 * n + 0.06 * n * n, 2 + 0.6 * n + 0.15 * n * n, 20 + 12.0 * n + 0.3 * n * n},
            smoothing),
        table_(table),
        factor_(parts.factor),
        round_drift_(factor_.transpose().triangularView<Eigen::Lower>().solve(parts.drift)) {
    Matrix rows(n + 1, n);
    rows << factor_, parts.drift.transpose();
    set_rows(std::move(rows), parts.centered ? n : n + 1);
    form_.axes = parts.axes.data();
    form_.radii = parts.radii.data();
    form_.round_drift = round_drift_.data();
    form_.stretch = 1 / std::max(1 - round_drift_.norm(), 1e-16);
  }

  Pull pull(const Block& block, const double* center, double* gradient,
            Workspace& workspace) const override {
    spend(block, 0.5 + 0.3 * block.n + costs_.value, workspace);
    return table_.ellipsoid_pull(form_, block, center, gradient, scratch(workspace));
  }

  void to_round(double* vector) const override {
    const Index n = form_.n;
    Coordinates v(vector, n);
    for (Index r = 0; r < n; ++r) v[r] = factor_.row(r).tail(n - r).dot(v.tail(n - r));
  }

  void from_round(double* vector) const override {
    const Index n = form_.n;
    Coordinates v(vector, n);
    for (Index r = n - 1; r >= 0; --r) {
      v[r] = (v[r] - factor_.row(r).tail(n - 1 - r).dot(v.tail(n - 1 - r))) / factor_(r, r);
    }
  }

 private:
  const GaugeTable& table_;
  const Matrix& factor_;
  Vector round_drift_;
};

class PolytopeMetric final : public FormMetric {
 public:
  PolytopeMetric(const gauges::Polytope& gauge, int n, double facets, Smoothing smoothing,
                 const GaugeTable& table)
      : FormMetric(gauge, n, table.polytope, {Shape::general, false, true, 0.35 + 0.15 * facets},
                   {0.4 + 0.08 * facets * (n + 1), 1 + 0.5 * n + facets * (0.7 + 0.18 * n),
                    3 + 2 * facets},
                   smoothing) {
    set_rows(gauge.normals(), gauge.normals().rows());
    if (smoothing != Smoothing::moreau) return;
    if (n == 2) {
      set_edges(convex_hull(gauge.normals()));
    } else {
      plain_ = make_gauge_metric(gauge, n);
    }
  }

 private:
  void set_edges(const std::vector<Corner>& corners) {
    edges_.resize(size_of(corners), kEdgeNumbers);
    for (Index e = 0; e < edges_.rows(); ++e) {
      const Corner step = corners[(e + 1) % edges_.rows()] - corners[e];
      edges_.row(e) << corners[e].x(), corners[e].y(), step.x(), step.y(), 1 / step.squaredNorm();
    }
    form_.edges = edges_.data();
    form_.edge_count = static_cast<int>(edges_.rows());
  }

  Matrix edges_;
};

class LpMetric final : public FormMetric {
 public:
  LpMetric(const gauges::Lp& gauge, int n, Smoothing smoothing, const GaugeTable& table)
      : FormMetric(gauge, n, gauge.p() < 2 ? table.low_lp : table.high_lp,
                   {mild(gauge.p()) ? Shape::smooth : Shape::general, true, true, 0.6 + 0.4 * n},
                   {5.0 * powers(n), 2 + 0.5 * n + 6 * powers(n), 120.0 * n},
                   mild(gauge.p()) ? smoothing : Smoothing::moreau) {
    form_.p = gauge.p();
    form_.diagonal = std::pow(n, 2 / form_.p - (form_.p < 2 ? 2 : 1));
    if (form_.p > kNearlyLinf) plain_ = make_gauge_metric(gauge, n);
  }

 private:
  static constexpr double kNearlyLinf = 1e10;  // beyond it, Lp::project_polar is that of linf

  /// Beyond these exponents the norm bends like a corner, which only the envelope rounds.
  static bool mild(double p) { return p >= 1.2 && p <= 20; }
  static double powers(int n) { return n == 2 ? 2 : n + 1; }
};

}  // namespace

std::unique_ptr<Metric> make_form_metric(const gauges::Gauge& gauge, int n, Smoothing smoothing,
                                         const GaugeTable& table) {
  if (const auto* ellipsoid = dynamic_cast<const gauges::Ellipsoid*>(&gauge)) {
    return std::make_unique<EllipsoidMetric>(*ellipsoid, EllipsoidParts(*ellipsoid), n, smoothing,
                                             table);
  }
  if (const auto* polytope = dynamic_cast<const gauges::Polytope*>(&gauge)) {
    const auto facets = static_cast<double>(polytope->normals().rows());
    return std::make_unique<PolytopeMetric>(*polytope, n, facets, smoothing, table);
  }
  const auto* lp = dynamic_cast<const gauges::Lp*>(&gauge);
  return lp != nullptr ? std::make_unique<LpMetric>(*lp, n, smoothing, table) : nullptr;
}

}  // namespace mwcore::detail
