#include "driver/matrix_k.hpp"

#include <Eigen/Eigenvalues>

#include "geometry/refuse.hpp"
#include "parts/silhouette.hpp"

namespace mwcore::detail {
namespace {

constexpr Index kLandmarks = 400;              // their eigenvectors take a tenth of a second
constexpr Index kEmbeddedColumns = 64;         // the directions of greatest spread
constexpr double kRoundingEigenvalue = 1e-11;  // of the greatest
constexpr double kTimeToChoose = 0.5;          // of a time limit

/// De Silva and Tenenbaum, "Sparse multidimensional scaling using landmark points" (2004).
/// Euclidean distances give back the points themselves, turned.
Matrix points_of_matrix(const Rows& costs) {
  const Index count = std::min(costs.count, kLandmarks);
  std::vector<Index> landmarks(count);
  Eigen::MatrixXd products(costs.count, count);
  for (Index l = 0; l < count; ++l) {
    const Index j = landmarks[l] = l * costs.count / count;
    for (Index i = 0; i < costs.count; ++i)
      products(i, l) = -std::pow(coordinate_of(costs, i, j) + coordinate_of(costs, j, i), 2) / 8;
  }
  products.colwise() -= products.rowwise().mean().eval();
  Eigen::MatrixXd gram = products(landmarks, Eigen::seqN(0, count));
  const Eigen::RowVectorXd means = gram.colwise().mean();
  gram.rowwise() -= means;
  products.rowwise() -= means;
  const double scale = gram.cwiseAbs().maxCoeff();
  if (scale == 0) return Matrix::Zero(costs.count, 1);
  // In two steps, so that only the eigenvectors that are kept have to be turned back.
  const Eigen::Tridiagonalization<Eigen::MatrixXd> reduced(gram / scale);
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(reduced.diagonal(), reduced.subDiagonal());
  const Vector values = scale * solver.eigenvalues();
  // A negative eigenvalue shows how far the distances are from Euclidean. Nothing smaller is real.
  const double noise = std::max(-values[0], kRoundingEigenvalue * values[count - 1]);
  const Index kept = std::min((values.array() > noise).count(), kEmbeddedColumns);
  if (kept == 0) return Matrix::Zero(costs.count, 1);
  const Vector strengths = reduced.householderCoefficients();
  Matrix points(costs.count, kept);
  for (Index c = 0; c < kept; ++c) {
    Vector axis = solver.eigenvectors().col(count - kept + c) / std::sqrt(values[count - kept + c]);
    for (Index step = count - 2; step >= 0; --step) {
      Vector mirror = reduced.packedMatrix().col(step).tail(count - step - 1);
      mirror[0] = 1;
      auto rest = axis.tail(mirror.size());
      rest -= strengths[step] * mirror.dot(rest) * mirror;
    }
    points.col(c) = Vector(products * axis);
  }
  return points;
}

}  // namespace

Result choose_k_for_matrix(Context& context, const Task& task, const Options& options) {
  if (!is_distance_matrix(task.rows))
    refuse(
        "precomputed costs need k, a penalty or site_costs, unless they are the distances among ",
        "the points: a square matrix of finite numbers with 0 on its diagonal");
  const Matrix points = points_of_matrix(task.rows);
  Problem problem(points);
  problem.weights = task.problem->weights;
  problem.max_k = task.problem->max_k;
  problem.max_unserved = task.problem->max_unserved;
  problem.unserved_cost = task.problem->unserved_cost;
  problem.circuity = task.circuity;
  problem.rate = task.problem->rate;
  if (task.sites && !task.sites->fixed.empty())
    problem.fixed = points(task.sites->fixed, Eigen::seqN(0, points.cols()));
  Options rough;
  static_cast<Resources&>(rough) = options;
  rough.method = Search{0};
  rough.seed = options.seed;
  if (options.time_limit) {
    const double left = context.time_after(kTimeToChoose) - context.control().elapsed();
    rough.time_limit = std::max(left, std::numeric_limits<double>::min());
  }
  return solve(problem, rough);
}

}  // namespace mwcore::detail
