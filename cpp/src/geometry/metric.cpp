#include "geometry/metric.hpp"

#include <cmath>

#include "geometry/form_metric.hpp"
#include "geometry/gauge_metric.hpp"
#include "geometry/refuse.hpp"
#include "geometry/sphere.hpp"

namespace mwcore::detail {
namespace {

/// A distance that has vector kernels.
class KernelMetric : public Metric {
 public:
  KernelMetric(const DistanceKernels& kernels, const Traits& traits, double point_cost)
      : Metric(traits), kernels_(kernels), point_cost_(point_cost) {}

  void nearest(const Block& block, CenterList centers, const Nearest& out,
               Workspace& workspace) const override {
    find_nearest(block, centers, out, workspace);
    spend(block, 2.5 + centers.count * traits().pair_cost, workspace);
  }

  void add_sums(const Block& block, const double* center, double mu, Sums& sums, double* gradient,
                Workspace& workspace) const override {
    kernels_.add_sums(block, center, std::max(mu, kLeastMu), sums, gradient);
    spend(block, point_cost_, workspace);
  }

  Pull pull(const Block& block, const double* center, double* gradient,
            Workspace& workspace) const override {
    spend(block, point_cost_, workspace);
    return kernels_.pull(block, center, gradient);
  }

 protected:
  virtual void find_nearest(const Block& block, CenterList centers, const Nearest& out,
                            Workspace& /*workspace*/) const {
    kernels_.nearest(block, centers, out);
  }

 private:
  static void spend(const Block& block, double per_point, Workspace& workspace) {
    workspace.spend(60 + static_cast<double>(padded(block.count) + kGroup) * per_point);
  }

  const DistanceKernels& kernels_;
  double point_cost_;  // nominal cycles for one point's gradient
};

/// A distance whose kernels find the nearest center by the Euclidean length.
class EuclideanMetric : public KernelMetric {
 public:
  EuclideanMetric(const DistanceKernels& kernels, Shape shape, int n)
      : KernelMetric(kernels, {shape, true, shape == Shape::round, 0.25 + 0.15 * n, INFINITY, true},
                     2 + 0.5 * n) {}

 protected:
  void find_nearest(const Block& block, CenterList centers, const Nearest& out,
                    Workspace& workspace) const override {
    if (centers.quantized == nullptr) {
      const Index count = centers.count - (out.second_label != nullptr ? kForSecond : 0);
      if (block.count < kFewestScreened || !screens(count, block.n))
        return KernelMetric::find_nearest(block, centers, out, workspace);
      centers = workspace.screen.of(centers, block.n);
    }
    const Index room = Index{kMostTilePoints} * centers.quantized->frame.width;
    kernels().screened_nearest(block, centers, out, workspace.tile.reserve(room));
  }

 private:
  static constexpr int kFewestScreened = 48;  // points that repay quantizing the centers
  static constexpr int kForSecond = 16;       // more centers repay measuring a second one
};

/// Between vectors of length 1, 1 - cos = |x - a|^2 / 2, which keeps its digits at small angles.
class CosineMetric final : public EuclideanMetric {
 public:
  explicit CosineMetric(int n) : EuclideanMetric(kernels().cosine, Shape::quadratic, n), n_(n) {}

  void retract(double* center) const override {
    if (normalize(center, n_) == 0) center[0] = 1;
  }

 private:
  void find_nearest(const Block& block, CenterList centers, const Nearest& out,
                    Workspace& workspace) const override {
    EuclideanMetric::find_nearest(block, centers, out, workspace);
    for (double* lengths : {out.distance, out.second_distance}) {
      if (lengths == nullptr) continue;
      Coordinates chords(lengths, padded(block.count));
      chords = 0.5 * chords.cwiseAbs2();
    }
  }

  int n_;
};

class SphereMetric final : public KernelMetric {
 public:
  SphereMetric() : KernelMetric(kernels().sphere, {Shape::round, true, false, 0.8}, 6) {}

  void retract(double* center) const override {
    Eigen::Map<Eigen::Vector3d> x(center);
    const double length = x.norm();
    if (length > 0) {
      x *= kEarthRadius / length;
    } else {
      x << kEarthRadius, 0, 0;
    }
  }

  void make_tangent(const double* center, double* vector) const override {
    const Eigen::Map<const Eigen::Vector3d> x(center);
    Eigen::Map<Eigen::Vector3d> v(vector);
    v -= x * (x.dot(v) / x.squaredNorm());
  }
};

/// p if the gauge is an lp norm, else 0.
double exponent_of(const gauges::Gauge* gauge) {
  if (dynamic_cast<const gauges::L1*>(gauge) != nullptr) return 1;
  if (dynamic_cast<const gauges::L2*>(gauge) != nullptr) return 2;
  if (dynamic_cast<const gauges::LInf*>(gauge) != nullptr) return INFINITY;
  const auto* lp = dynamic_cast<const gauges::Lp*>(gauge);
  return lp != nullptr ? lp->p() : 0;
}

}  // namespace

double Metric::cost(Cloud& cloud, const double* center) const {
  double total = 0;
  cloud.each([&](const Block& block, Index) {
    total += ConstCoordinates(block.weights, block.count)
                 .dot(ConstCoordinates(distances(block, center, cloud.workspace()), block.count));
  });
  return total;
}

Sums Metric::sums(Cloud& cloud, const double* center, double mu, double* gradient) const {
  Sums total;
  std::fill_n(gradient, cloud.n(), 0.0);
  cloud.each([&](const Block& block, Index) {
    add_sums(block, center, mu, total, gradient, cloud.workspace());
  });
  make_tangent(center, gradient);
  return total;
}

std::unique_ptr<Metric> make_metric(const Distance& distance, int n, Smoothing smoothing) {
  const gauges::Gauge* gauge = distance.gauge();
  if (distance.cosine()) return std::make_unique<CosineMetric>(n);
  if (gauge == nullptr) return std::make_unique<SphereMetric>();
  if (gauge->dimension().value_or(n) != n) {
    refuse("distance is a gauge in ", gauge->dimension().value_or(n),
           " dimensions, but the points have ", n);
  }
  const auto traits = [n](Shape shape) {
    return Metric::Traits{shape, true, true, 0.25 + 0.15 * n};
  };
  const double p = exponent_of(gauge);
  if (p == 1 || (p > 0 && n == 1))
    return std::make_unique<KernelMetric>(kernels().l1, traits(Shape::separable), 1 + 0.8 * n);
  if (p == 2) return std::make_unique<EuclideanMetric>(kernels().l2, Shape::round, n);
  if (std::isinf(p)) {
    const Shape shape = n == 2 ? Shape::diagonal : Shape::general;
    return std::make_unique<KernelMetric>(kernels().linf, traits(shape), 3 + 1.8 * n);
  }
  if (auto metric = make_form_metric(*gauge, n, smoothing)) return metric;
  return make_gauge_metric(*gauge, n);
}

}  // namespace mwcore::detail
