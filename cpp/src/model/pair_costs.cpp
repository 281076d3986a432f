#include "model/pair_costs.hpp"

namespace mwcore::detail {
namespace {
constexpr Index kMostLoadedNumbers = 4000000;  // 32 MB
constexpr double kScatteredRead = 4;           // nominal cycles

Index row_at(const Selection& points, Index at) {
  return points.ids != nullptr ? points.ids[at] : points.first + at;
}

void read_column(const Rows& matrix, Index column, const Selection& points, double* out,
                 Workspace& workspace) {
  for (Index at = 0; at < points.count; ++at)
    out[at] = coordinate_of(matrix, row_at(points, at), column);
  workspace.spend(kScatteredRead * static_cast<double>(points.count));
}

void read_row(const Rows& matrix, Index row, double* out, Workspace& workspace) {
  if (matrix.column_stride != 1) {
    copy_row(matrix, row, out);
  } else if (matrix.single) {
    std::copy_n(static_cast<const float*>(matrix.data) + row * matrix.row_stride, matrix.n, out);
  } else {
    std::copy_n(static_cast<const double*>(matrix.data) + row * matrix.row_stride, matrix.n, out);
  }
  workspace.spend(matrix.n);
}
}  // namespace

LoadedRows::LoadedRows(const Rows& rows, bool load) : rows_(rows) {
  const Index room = padded(rows.count);
  if (!load || room == 0 || room * (rows.n + 1) > kMostLoadedNumbers) return;
  double* weights = memory_.reserve(room * (rows.n + 1));
  kernels().load(rows, {nullptr, 0, rows.count}, weights + room, weights);
  block_ = {weights + room, weights, static_cast<int>(rows.count), rows.n};
}

PairCosts::PairCosts(const Metric& metric, const Rows& points, const SiteSet& set,
                     const PairRule& rule)
    : metric_(metric),
      set_(set),
      rule_(rule),
      plain_(rule.weights == nullptr && rule.reach == PairRule{}.reach && rule.rate == 1 &&
             !rule.leaving.priced() && rule.tariff == nullptr),
      points_(points, set.has_places()),
      leading_(rows_of(set.leading)),
      candidates_(set.candidates, set.has_places()) {}

void PairCosts::from_point(Id point, double* out, Workspace& workspace) const {
  if (set_.has_places()) {
    Vector place(points_.rows().n);
    copy_row(points_.rows(), point, place.data());
    double* next = out;
    for (const LoadedRows* sites : {&leading_, &candidates_}) {
      sites->each({nullptr, 0, sites->count()}, workspace, [&](const Block& block, Index first) {
        std::copy_n(metric_.reverse_distances(block, place.data(), workspace), block.count,
                    next + first);
      });
      next += sites->count();
    }
  } else {
    read_row(points_.rows(), point, out, workspace);
  }
  if (plain_) return;
  if (rule_.tariff != nullptr) {
    for (Index site = 0; site < sites(); ++site) out[site] = rule_.cost(point, site, out[site]);
    return workspace.spend(kScatteredRead * static_cast<double>(sites()));
  }
  // The rule is linear within reach, so that this loop runs on vectors.
  const double rate = rule_.rate * rule_.weight(point);
  const double ceiling = rule_.ceiling(point);
  auto row = Coordinates(out, sites()).array();
  row = (row <= rule_.reach).select((rate * row).min(ceiling), ceiling);
}

void PairCosts::to_site(Id site, const Selection& points, double* out, Workspace& workspace) const {
  if (set_.has_places()) {
    Vector place(points_.rows().n);
    set_.copy_place(site, place.data());
    points_.each(points, workspace, [&](const Block& block, Index first) {
      std::copy_n(metric_.distances(block, place.data(), workspace), block.count, out + first);
    });
  } else {
    read_column(points_.rows(), site, points, out, workspace);
  }
  for (Index at = 0; at < points.count && !plain_; ++at)
    out[at] = rule_.cost(row_at(points, at), site, out[at]);
}

DistancesAround distances_around(Context& context, const Task& task, double radius) {
  if (!task.sites) return {radius, radius};
  const PairCosts distances(context.metric(), task.rows, *task.sites, {});
  Vector row(distances.sites());
  DistancesAround around;
  for (Id i = 0; i < distances.points(); ++i) {
    if (!task.pair_rule().is_client(i)) continue;
    distances.from_point(i, row.data(), context.workspace());
    around.below = std::max(around.below, (row.array() < radius).select(row, -1).maxCoeff());
    around.from = std::min(around.from, (row.array() < radius).select(INFINITY, row).minCoeff());
  }
  return around;
}

void measure_distances(const Metric& metric, const Task& task, const double* center,
                       const Selection& points, double* out, Workspace& workspace) {
  if (task.space->precomputed())
    return read_column(task.rows, static_cast<Index>(*center), points, out, workspace);
  Cloud(task.rows, points, workspace).each([&](const Block& block, Index first) {
    std::copy_n(metric.distances(block, center, workspace), block.count, out + first);
  });
}

}  // namespace mwcore::detail
