// Every instruction set against the gauges' own plain loops.
#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string>

#include "geometry/form_metric.hpp"
#include "geometry/quantized_centers.hpp"
#include "geometry/weiszfeld.hpp"
#include "kernels/dispatch.hpp"
#include "samples.hpp"

namespace mwcore::tests {
namespace {

using namespace detail;

/// The kernels of a norm without parameters, from a given instruction set.
class NormMetric final : public Metric {
 public:
  explicit NormMetric(const DistanceKernels& kernels) : Metric({}), kernels_(kernels) {}

  void nearest(const Block& block, CenterList centers, const Nearest& out,
               Workspace& /*workspace*/) const override {
    kernels_.nearest(block, centers, out);
  }
  void add_sums(const Block& block, const double* center, double mu, Sums& sums, double* gradient,
                Workspace& /*workspace*/) const override {
    kernels_.add_sums(block, center, std::max(mu, kLeastMu), sums, gradient);
  }

 private:
  const DistanceKernels& kernels_;
};

std::vector<Distance> gauges_with_parameters(int n) {
  const Matrix mixing = some_points(n + 2, n, 3);
  const Matrix q = mixing.transpose() * mixing;
  Matrix normals(3 * n + 1, n);
  normals << Matrix::Identity(n, n), -Matrix::Ones(1, n),
      some_points(Index{2} * n, n, 4).array() / 4 - 1;
  std::vector<Distance> all{gauges::Ellipsoid(q), gauges::Polytope(normals)};
  for (const double wind : {0.3, 0.95}) {
    all.emplace_back(gauges::Ellipsoid(q, Vector::Constant(n, wind / std::sqrt(q.sum()))));
  }
  for (const double p : {1.01, 1.27, 1.5, 3.0, 4.6, 300.0}) all.emplace_back(gauges::Lp(p));
  return all;
}

template <class Check>
void each_metric(Smoothing smoothing, const Check& check) {
  for (const KernelTable* table : runnable_kernels()) {
    for (const int n : {1, 2, 3, 9}) {
      INFO(std::string(table->name), " in ", n, " dimensions");
      check(NormMetric(table->l1), Distance("l1"), n);
      check(NormMetric(table->l2), Distance("l2"), n);
      check(NormMetric(table->linf), Distance("linf"), n);
      int number = 0;
      for (const Distance& distance : gauges_with_parameters(n)) {
        ++number;
        CAPTURE(number);
        check(*make_form_metric(*distance.gauge(), n, smoothing, *table->gauges), distance, n);
      }
    }
  }
}

/// Small enough to be one block.
struct Loaded {
  explicit Loaded(const Matrix& points, const double* weights = nullptr)
      : rows(rows_of(points, weights)), cloud(rows, {nullptr, 0, rows.count}, workspace) {
    cloud.each([&](const Block& whole, Index) { block = whole; });
  }

  Control control;
  Workspace workspace{control};
  Rows rows;
  Cloud cloud;
  Block block;
};

/// The points whose result is not, bit for bit, the least of their row, with ties to the first.
int misplaced(const Eigen::MatrixXd& table, const Nearest& out) {
  int wrong = 0;
  std::vector<Id> order(table.cols());
  for (Index i = 0; i < table.rows(); ++i) {
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](Id a, Id b) { return table(i, a) < table(i, b); });
    if (out.label[i] != order[0] || out.distance[i] != table(i, order[0])) ++wrong;
    if (out.second_label == nullptr) continue;
    if (out.second_label[i] != order[1] || out.second_distance[i] != table(i, order[1])) ++wrong;
  }
  return wrong;
}

void check_nearest(const Metric& metric, const Distance& distance, const Matrix& points,
                   const Matrix& centers) {
  Loaded in(points);
  const Index m = points.rows();
  Eigen::MatrixXd forward(m, centers.rows());
  Eigen::MatrixXd back(m, centers.rows());
  std::vector<const double*> pointers(centers.rows());
  for (Index j = 0; j < centers.rows(); ++j) {
    pointers[j] = centers.row(j).data();
    forward.col(j) = ConstCoordinates(metric.distances(in.block, pointers[j], in.workspace), m);
    back.col(j) =
        ConstCoordinates(metric.reverse_distances(in.block, pointers[j], in.workspace), m);
  }
  const auto close = [](const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
    return ((a - b).array().abs() <= 1e-12 * b.array()).all();
  };
  CHECK(close(forward, plain_table(points, centers, distance)));
  CHECK(close(back, plain_table(-points, -centers, distance)));
  for (const Nearest& out : {in.workspace.nearest(m), in.workspace.two_nearest(m)}) {
    metric.nearest(in.block, {pointers.data(), static_cast<int>(pointers.size())}, out,
                   in.workspace);
    CHECK(misplaced(forward, out) == 0);
  }
}

TEST_CASE("kernels find the nearest centers at any scale and offset") {
  each_metric(Smoothing::any, [](const Metric& metric, const Distance& distance, int n) {
    const Matrix points = some_points(75, n);
    const Matrix centers = some_points(41, n, 1);
    check_nearest(metric, distance, points, centers.topRows(2));
    check_nearest(metric, distance, points.array().round(), centers.array().round());  // ties
    check_nearest(metric, distance, points.array() + 1e13, centers.array() + 1e13);
    for (const double scale : {1e-100, 1.0, 1e99}) {
      check_nearest(metric, distance, scale * points, scale * centers);
    }
    Matrix outliers = points;
    outliers.row(0) *= 1e15;
    check_nearest(metric, distance, outliers, outliers.topRows(41));
    // l2 ranks by squares, which can differ where their roots tie.
    if (dynamic_cast<const gauges::L2*>(distance.gauge()) != nullptr) return;
    Matrix twins = centers.topRows(20).replicate(3, 1);
    twins += 1e-14 * some_points(60, n, 2);
    check_nearest(metric, distance, points, twins);
  });
}

TEST_CASE("kernels sum the Moreau envelope and its gradient") {
  each_metric(Smoothing::moreau, [](const Metric& metric, const Distance& distance, int n) {
    for (const double scale : {1e-100, 1.0, 1e99}) {
      const Matrix points = scale * some_points(37, n);
      const Vector w = some_points(37, 1, 5);
      const Eigen::MatrixXd v = (-points).rowwise() + points.row(3);
      Loaded in(points, w.data());
      for (const double mu : {1e-4 * scale, 0.3 * scale, 5 * scale}) {
        Vector gradient(n);
        const Sums sums = metric.sums(in.cloud, points.row(3).data(), mu, gradient.data());
        const Eigen::MatrixXd g = distance.gauge()->gradient(v, mu);
        CHECK((gradient - g.transpose() * w).norm() < 1e-7);
        CHECK(sums.square == doctest::Approx(w.dot(g.rowwise().squaredNorm())).epsilon(1e-9));
        CHECK(sums.envelope / w.dot(distance.gauge()->envelope(v, mu)) ==
              doctest::Approx(1).epsilon(1e-9));
      }
    }
  });
}

TEST_CASE("the search's smoothing lies under the cost, and has the gradient that it reports") {
  each_metric(Smoothing::any, [](const Metric& metric, const Distance& distance, int n) {
    const Matrix points = some_points(37, n);
    Loaded in(points);
    const Matrix center = points.row(3);
    const double cost = plain_cost(points, center, distance);
    Vector gradient(n);
    Vector unused(n);
    for (const double mu : {0.0, 0.01, 1.0}) {
      const Sums sums = metric.sums(in.cloud, center.data(), mu, gradient.data());
      CHECK(sums.cost == doctest::Approx(cost).epsilon(1e-12));
      CHECK(sums.support <= cost * (1 + 1e-12));
      CHECK(sums.envelope <= sums.support);
      CHECK((mu > 0 || sums.envelope >= cost * (1 - 1e-12)));
      const Matrix step = 1e-8 * some_points(1, n, 6);
      const Matrix ahead = center + step;
      const double rise =
          metric.sums(in.cloud, ahead.data(), mu, unused.data()).envelope - sums.envelope;
      const double above_tangent = rise - step.row(0).dot(gradient);
      CHECK(above_tangent > -1e-11);
      CHECK((mu == 0 || above_tangent < 1e-11));
    }
  });
}

TEST_CASE("Weiszfeld steps descend to an ellipsoid's median") {
  each_metric(Smoothing::any, [](const Metric& metric, const Distance& distance, int n) {
    if (metric.traits().shape != Shape::round || n == 1) return;
    const Matrix points = some_points(37, n);
    Loaded in(points);
    Matrix center = points.row(3);
    double cost = plain_cost(points, center, distance);
    double worst_rise = 0;
    for (int step = 0; step < 400; ++step) {
      weiszfeld_step(metric, in.cloud, center.data());
      const double now = metric.cost(in.cloud, center.data());
      worst_rise = std::max(worst_rise, now / cost - 1);
      cost = now;
    }
    CHECK(worst_rise < 1e-12);
    for (int c = 0; c < 2 * n; ++c) {
      Matrix beside = center;
      beside(0, c / 2) += c % 2 == 0 ? 1e-3 : -1e-3;
      CHECK(plain_cost(points, beside, distance) > cost);
    }
  });
}

void check_quantized(const QuantizedKernels& kernel, const Matrix& points, int k) {
  const auto n = static_cast<int>(points.cols());
  const auto count = static_cast<int>(points.rows());
  const Vector origin = Vector::Zero(n);
  const Frame frame{origin.data(), 1, n, quantized_width(n)};
  std::vector<Digit> digits((points.rows() + kMostTilePoints) * frame.width);
  std::vector<float> scratch(frame.width);
  std::vector<Quantized> rows;
  Vector sum = Vector::Zero(frame.width);
  for (Index i = 0; i < count; ++i) {
    rows.push_back(
        kernel.quantize(rows_of(points), i, frame, &digits[i * frame.width], scratch.data()));
    kernel.add(rows.back(), 2, frame.width, sum.data());
  }
  CHECK(sum.head(n).isApprox(2 * points.colwise().sum().transpose(), 1e-3));
  std::vector<Candidate> lists(points.rows() * kListed);
  kernel.shortlist(rows.data(), count, rows.data(), k, frame.width, lists.data(),
                   &digits[points.rows() * frame.width]);
  const double rounding = 1e-3 * points.rowwise().squaredNorm().maxCoeff();
  for (Index i = 0; i < count; ++i) {
    const Vector squares = (points.topRows(k).rowwise() - points.row(i)).rowwise().squaredNorm();
    Vector sorted = squares;
    std::sort(sorted.begin(), sorted.end());
    for (int rank = 0; rank < std::min(k, kListed); ++rank) {
      const Candidate& listed = lists[i * kListed + rank];
      CHECK(std::abs(listed.square - sorted[rank]) < rounding);
      CHECK(std::abs(listed.square - squares[listed.center]) < rounding);
    }
    const std::array<Id, 4> ids{3, 0, 4, 1};
    std::array<float, 4> some{};
    kernel.squares(rows[i], rows.data(), ids.data(), 4, frame.width, some.data());
    for (int at = 0; at < 4; ++at) CHECK(std::abs(some[at] - squares[ids[at]]) < rounding);
  }
}

TEST_CASE("distances in 16 bits are close to the true ones") {
  for (const KernelTable* kernels : runnable_kernels()) {
    check_quantized(kernels->quantized, some_points(37, 70, 1), 5);
    check_quantized(kernels->quantized, some_points(270, 17, 2), 261);
  }
}

TEST_CASE("hinges and choices equal plain loops") {
  constexpr Index kCount = 2 * Index{kGroup};
  const Matrix table = some_points(11, kCount, 7).cwiseAbs();
  const Vector weights = table.row(0);
  const Vector demands = table.row(1);
  const Vector prices = table.col(0).array() - 2;
  std::array<Hinges, 2> hinges{};
  for (Index i = 0; i < kCount; ++i) {
    Hinges& group = hinges[1 - i / kGroup];
    group.top[i % kGroup] = weights[i];
    group.half_width[i % kGroup] = demands[i] / 2;
    group.inverse_width[i % kGroup] = 1 / demands[i];
  }
  const Eigen::ArrayXd over = (weights - table.row(2).transpose()).cwiseMax(0.0);
  const Eigen::ArrayXd width = demands;
  const std::array<Id, 2> groups{1, 0};
  const Tiles tiles{groups.data(), table.row(2).data(), 2};
  for (const KernelTable* kernels : runnable_kernels()) {
    const double sum = (over < width).select(over.square() / width / 2, over - width / 2).sum();
    CHECK(kernels->hinge_sum(tiles, hinges.data()) == doctest::Approx(sum));
    Vector slopes = Vector::Zero(kCount);
    kernels->add_hinge_slopes(tiles, hinges.data(), 2, slopes.data());
    CHECK(slopes.tail(kGroup).isApprox(2 * (over / width).min(1.0).matrix().head(kGroup)));
    for (const int choices : {3, kMostChoices}) {
      std::vector<Id> best(choices * kCount);
      kernels->best_choices(
          {table.data(), weights.data(), demands.data(), prices.data(), kCount, 11}, choices,
          best.data());
      for (Index i = 0; i < kCount; ++i) {
        const Vector costs = weights[i] * table.col(i) + demands[i] * prices;
        for (int rank = 0; rank < choices; ++rank)
          CHECK((costs.array() < costs[best[rank * kCount + i]]).count() == rank);
      }
    }
  }
}

}  // namespace
}  // namespace mwcore::tests
