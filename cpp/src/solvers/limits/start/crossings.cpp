#include "solvers/limits/start/crossings.hpp"

#include <Eigen/Geometry>

#include "geometry/sphere.hpp"

namespace mwcore::detail::limits {
namespace {

constexpr int kCrossingHalvings = 40;  // of the way round a ball
constexpr int kSkewDirections =
    16;  // are tried, where the way to the other point may miss its ball
constexpr double kTouching = 1 + 1e-10;

Matrix crossings_on_sphere(const Vector& point, const Matrix& others, double reach) {
  const Eigen::Vector3d a = point / kEarthRadius;
  const double sine = std::sin(std::min(reach / kEarthRadius, kPi / 2));
  Matrix places = Matrix::Constant(others.rows(), 3, NAN);
  for (Index i = 0; i < others.rows(); ++i) {
    const Eigen::Vector3d b = others.row(i) / kEarthRadius;
    const double half = (b - a).norm() / 2;  // the sine of half their angle
    if (half == 0 || half > sine * kTouching || half >= 1) continue;
    const double aside =
        std::sqrt(std::max(0.0, (sine - half) * (sine + half)) / (1 - half * half));
    places.row(i) = kEarthRadius * (std::sqrt(1 - aside * aside) * (a + b).normalized() +
                                    aside * a.cross(b - a).normalized());
  }
  return places;
}

/// Walks round the point's ball, in a plane through the other point, for all the pairs at once.
class Walk {
 public:
  Walk(const Metric& metric, Matrix offsets, double reach, Workspace& workspace)
      : metric_(metric),
        workspace_(workspace),
        reach_(reach),
        offsets_(std::move(offsets)),
        across_(Matrix::Zero(offsets_.rows(), offsets_.cols())) {
    // A quarter turn of each pair of coordinates.
    for (Index c = 0; c + 1 < offsets_.cols(); c += 2) {
      across_.col(c) = -offsets_.col(c + 1);
      across_.col(c + 1) = offsets_.col(c);
    }
  }

  /// On the edge, after so many quarter turns from the other point: from -1 to 2.
  Matrix edge(const Eigen::ArrayXd& turns) {
    const Eigen::ArrayXd along = 1 - turns.abs();
    const Eigen::ArrayXd aside = 1 - (turns - 1).abs();
    Matrix ways = offsets_.array().colwise() * along + across_.array().colwise() * aside;
    ways.array().colwise() *= reach_ / lengths(ways);
    return ways;
  }

  /// From there to the other point.
  Eigen::ArrayXd gaps(const Eigen::ArrayXd& turns) { return lengths(edge(turns) - offsets_); }

 private:
  Eigen::ArrayXd lengths(const Matrix& vectors) {
    // A gauge of the user's must not see NaN.
    const Matrix points = vectors.array().isFinite().select(-vectors, 0);
    const Rows rows = rows_of(points);
    const Vector origin = Vector::Zero(rows.n);
    Eigen::ArrayXd found(rows.count);
    Cloud(rows, {nullptr, 0, rows.count}, workspace_).each([&](const Block& block, Index first) {
      std::copy_n(metric_.distances(block, origin.data(), workspace_), block.count, &found[first]);
    });
    return found;
  }

  const Metric& metric_;
  Workspace& workspace_;
  double reach_;
  Matrix offsets_;
  Matrix across_;
};

}  // namespace

Matrix crossings(const Metric& metric, const Vector& point, const Matrix& others, double reach,
                 Workspace& workspace) {
  if (!metric.traits().flat) return crossings_on_sphere(point, others, reach);
  Walk walk(metric, others.rowwise() - point.transpose(), reach, workspace);
  Eigen::ArrayXd inside = Eigen::ArrayXd::Zero(others.rows());
  Eigen::ArrayXd least = walk.gaps(inside);
  for (int step = 1; step < kSkewDirections && !metric.traits().symmetric && point.size() > 1;
       ++step) {
    const auto turns = Eigen::ArrayXd::Constant(others.rows(), 2.0 * step / kSkewDirections - 1);
    const Eigen::ArrayXd gaps = walk.gaps(turns);
    inside = (gaps < least).select(turns, inside);
    least = least.min(gaps);
  }
  Eigen::ArrayXd outside = Eigen::ArrayXd::Constant(others.rows(), 2);
  for (int halving = 0; halving < kCrossingHalvings && point.size() > 1; ++halving) {
    const Eigen::ArrayXd middle = (inside + outside) / 2;
    const Eigen::ArrayX<bool> reached = walk.gaps(middle) <= reach * kTouching;
    inside = reached.select(middle, inside);
    outside = reached.select(outside, middle);
  }
  Matrix places = walk.edge(inside).rowwise() + point.transpose();
  for (Index i = 0; i < places.rows(); ++i) {
    if (!(least[i] <= reach * kTouching)) places.row(i).setConstant(NAN);
  }
  return places;
}

}  // namespace mwcore::detail::limits
