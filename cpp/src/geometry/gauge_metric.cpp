#include "geometry/gauge_metric.hpp"

#include <cmath>
#include <limits>

#include "geometry/refuse.hpp"

namespace mwcore::detail {
namespace {

using Columns = Eigen::Map<Eigen::MatrixXd>;

class GaugeMetric final : public Metric {
 public:
  GaugeMetric(const gauges::Gauge& gauge, int n)
      : Metric({Shape::general, false, true, 10.0 + 10 * n}),
        gauge_(gauge),
        call_cost_(gauge.call_cost()),
        call_rows_(std::clamp(65536 / n, 64, 8192)) {}

  /// Small blocks meet several centers in one call, since a call may be dear.
  void nearest(const Block& block, CenterList list, const Nearest& out,
               Workspace& workspace) const override {
    constexpr double kFar = std::numeric_limits<double>::infinity();
    std::fill_n(out.distance, block.count, kFar);
    std::fill_n(out.label, block.count, 0);
    if (out.second_label != nullptr) {
      std::fill_n(out.second_distance, block.count, kFar);
      std::fill_n(out.second_label, block.count, 0);
    }
    for (int first = 0; first < block.count; first += call_rows_) {
      const int count = std::min(call_rows_, block.count - first);
      for (int j = 0; j < list.count; j += call_rows_ / count) {
        const CenterList some{list.centers + j, std::min(call_rows_ / count, list.count - j)};
        const Coordinates values =
            values_of(differences(block, first, count, some, workspace), workspace);
        for (Index l = 0; l < some.count; ++l) {
          for (int i = 0; i < count; ++i) {
            offer(out, first + i, j + static_cast<Id>(l), values[l * count + i]);
          }
        }
      }
    }
  }

  const double* reverse_distances(const Block& block, const double* center,
                                  Workspace& workspace) const override {
    double* out = workspace.nearest(block.count).distance;
    for (int first = 0; first < block.count; first += call_rows_) {
      const int count = std::min(call_rows_, block.count - first);
      Columns v = differences(block, first, count, {&center, 1}, workspace);
      v *= -1;
      Coordinates(out + first, count) = values_of(v, workspace);
    }
    return out;
  }

  void add_sums(const Block& block, const double* center, double mu, Sums& sums, double* gradient,
                Workspace& workspace) const override {
    for (int first = 0; first < block.count; first += call_rows_) {
      const int count = std::min(call_rows_, block.count - first);
      const ConstCoordinates w(block.weights + first, count);
      Columns v = differences(block, first, count, {&center, 1}, workspace);
      Columns g(workspace.gradients.reserve(v.size()), count, block.n);
      const Coordinates values = values_of(v, workspace);
      sums.weight += w.sum();
      sums.cost += w.dot(values);
      double unit = 1;  // of v as it stands
      if (mu == 0) {
        gauge_.subgradient(v, g);
      } else {
        v /= mu;
        unit = mu;
        gauge_.project_polar(v, g);
      }
      workspace.spend(2 * call_cost_ + count * traits().pair_cost * (mu == 0 ? 2 : 10));
      double support = 0;
      double square = 0;
      for (int c = 0; c < block.n; ++c) {
        gradient[c] += w.dot(g.col(c));
        support += unit * w.dot(g.col(c).cwiseProduct(v.col(c)));
        square += w.dot(g.col(c).cwiseAbs2());
      }
      if (!std::isfinite(square)) refuse("the gauge's project_polar gave NaN or infinity");
      sums.support += support;
      sums.square += square;
      sums.envelope += support - mu / 2 * square;
    }
  }

 private:
  static void offer(const Nearest& out, int i, Id label, double value) {
    if (out.second_label != nullptr && value < out.second_distance[i]) {
      const bool wins = value < out.distance[i];
      out.second_label[i] = wins ? out.label[i] : label;
      out.second_distance[i] = wins ? out.distance[i] : value;
    }
    out.label[i] = value < out.distance[i] ? label : out.label[i];
    out.distance[i] = std::min(out.distance[i], value);
  }

  /// center - point for `count` points from `first` on, one center after the other.
  static Columns differences(const Block& block, Index first, Index count, CenterList list,
                             Workspace& workspace) {
    const Index rows = count * list.count;
    Columns v(workspace.vectors.reserve(rows * block.n), rows, block.n);
    for (int c = 0; c < block.n; ++c) {
      double* column = v.col(c).data();
      for (Index i = 0; i < count; ++i)
        column[i] = block.coordinates[block_index(first + i, c, block.n)];
      for (Index l = list.count - 1; l >= 0; --l) {  // the first stretch holds the points till last
        Coordinates(column + l * count, count) =
            list.centers[l][c] - Coordinates(column, count).array();
      }
    }
    return v;
  }

  Coordinates values_of(const Columns& v, Workspace& workspace) const {
    Coordinates values(workspace.values.reserve(v.rows()), v.rows());
    gauge_.value(v, values);
    if (!std::isfinite(values.sum()) || values.minCoeff() < 0) {
      refuse("the gauge's value gave a negative number, NaN or infinity");
    }
    workspace.spend(call_cost_ + static_cast<double>(v.rows()) * traits().pair_cost);
    return values;
  }

  const gauges::Gauge& gauge_;
  double call_cost_;
  int call_rows_;
};

}  // namespace

double probe_axes(const gauges::Gauge& gauge, Index n) {
  const Index axes = std::min<Index>(n, 64);
  Eigen::MatrixXd units(2 * axes, n);
  units << Eigen::MatrixXd::Identity(axes, n), -Eigen::MatrixXd::Identity(axes, n);
  Vector values(units.rows());
  gauge.value(units, values);
  for (Index i = 0; i < values.size(); ++i) {
    const std::string where = join("the gauge's value is ", values[i], " along ",
                                   i < axes ? "+" : "-", "axis ", i % axes);
    if (values[i] <= 0) refuse(where, ", so its set is unbounded");
    if (std::isinf(values[i])) refuse(where, ", so its set does not hold 0 inside");
    if (std::isnan(values[i])) refuse(where);
  }
  const double slope = values.mean();
  if (slope < 1e-25 || slope > 1e25) {
    refuse("the gauge's value for a unit step is about ", slope,
           "; rescale it to within 1e-25 to 1e25");
  }
  return values.squaredNorm() / static_cast<double>(values.size());
}

std::unique_ptr<Metric> make_gauge_metric(const gauges::Gauge& gauge, int n) {
  probe_axes(gauge, n);
  return std::make_unique<GaugeMetric>(gauge, n);
}

}  // namespace mwcore::detail
