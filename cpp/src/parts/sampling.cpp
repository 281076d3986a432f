#include "parts/sampling.hpp"

#include <numeric>
#include <set>

#include "model/assignment.hpp"

namespace mwcore::detail {
namespace {

constexpr Index kRunRows = 8192;

std::vector<Drawn> draw_run(const Metric& metric, const Rows& rows, const Selection& run,
                            const SamplePlan& plan, CenterList centers, Workspace& workspace) {
  std::vector<Drawn> drawn;
  Random random(plan.seed, run.first);
  const auto offer = [&](Index row, double weight, double per_weight) {
    const double chance = plan.per_row + weight * per_weight;
    if (random.uniform() < chance && weight > 0) {
      drawn.push_back({static_cast<Id>(row), weight / std::min(chance, 1.0)});
    }
  };
  if (centers.count == 0) {
    for (Index i = run.first; i < run.first + run.count; ++i)
      offer(i, weight_of(rows, i), plan.per_weight[0]);
    workspace.spend(6 * static_cast<double>(run.count));
    return drawn;
  }
  visit_nearest(metric, rows, run, centers, workspace,
                [&](const Block& block, Index first, const Nearest& nearest) {
                  for (int i = 0; i < block.count; ++i) {
                    offer(first + i, block.weights[i],
                          plan.per_weight[nearest.label[i]] + plan.per_cost * nearest.distance[i]);
                  }
                });
  return drawn;
}

std::vector<std::vector<Drawn>> draw_independently(Context& context, const Rows& rows,
                                                   const SamplePlan& plan) {
  CenterPointers pointers;
  const CenterList centers = pointers.of(plan.centers, context.metric());
  std::vector<std::vector<Drawn>> runs((rows.count + kRunRows - 1) / kRunRows);
  context.for_runs(rows.count, kRunRows, context.cost_of(rows.count, centers.count),
                   [&](const Selection& run, int thread) {
                     runs[run.first / kRunRows] = draw_run(context.metric(), rows, run, plan,
                                                           centers, context.workspace(thread));
                   });
  return runs;
}

}  // namespace

PointSet gather(Context& context, const Rows& rows, const std::vector<Id>& ids) {
  const Index count = size_of(ids);
  PointSet set{Matrix(count, rows.n), Vector(rows.weights != nullptr ? count : 0)};
  const double work = static_cast<double>(count) * (10 + rows.n);
  context.for_runs(count, 1024, work, [&](const Selection& run, int thread) {
    for (Index i = run.first; i < run.first + run.count; ++i) {
      copy_row(rows, ids[i], set.points.row(i).data());
      if (rows.weights != nullptr) set.weights[i] = rows.weights[ids[i]];
    }
    context.workspace(thread).spend(static_cast<double>(run.count) * (10 + rows.n));
  });
  return set;
}

std::vector<Drawn> draw_rows(Context& context, const Rows& rows, const SamplePlan& plan) {
  if (can_stratify(rows, plan)) return draw_stratified(context, rows, plan);
  std::vector<Drawn> all;
  for (const std::vector<Drawn>& run : draw_independently(context, rows, plan))
    all.insert(all.end(), run.begin(), run.end());
  return all;
}

PointSet draw_sample(Context& context, const Rows& rows, const SamplePlan& plan) {
  std::vector<Id> ids;
  std::vector<double> weights;
  for (const Drawn& drawn : draw_rows(context, rows, plan)) {
    ids.push_back(drawn.row);
    weights.push_back(drawn.weight);
  }
  PointSet sample = gather(context, rows, ids);
  sample.weights = Coordinates(weights.data(), size_of(weights));
  return sample;
}

Matrix random_points(const Rows& rows, Index k, Random& random) {
  std::vector<Id> order(rows.count);
  std::iota(order.begin(), order.end(), 0);
  Matrix points(std::min<Index>(k, rows.count), rows.n);
  std::set<std::vector<double>> seen;
  std::vector<double> point(rows.n);
  Index count = 0;
  for (Index i = 0; i < rows.count && count < k; ++i) {
    std::swap(order[i], order[i + random.below(rows.count - i)]);
    if (weight_of(rows, order[i]) == 0) continue;
    copy_row(rows, order[i], point.data());
    if (seen.insert(point).second) points.row(count++) = Coordinates(point.data(), rows.n);
  }
  return points.topRows(count);
}

PointSet merge_duplicates(const PointSet& set) {
  struct Key {
    double first;  // the first coordinate settles most comparisons without a look at the row
    Id row;
  };
  const Rows rows = set.rows();
  std::vector<Key> order(rows.count);
  for (Id i = 0; i < rows.count; ++i) order[i] = {set.points(i, 0), i};
  std::sort(order.begin(), order.end(), [&](const Key& a, const Key& b) {
    if (a.first != b.first) return a.first < b.first;
    for (int c = 1; c < rows.n; ++c) {
      if (set.points(a.row, c) != set.points(b.row, c))
        return set.points(a.row, c) < set.points(b.row, c);
    }
    return weight_of(rows, a.row) < weight_of(rows, b.row);
  });
  PointSet merged{Matrix(rows.count, rows.n), Vector::Zero(rows.count)};
  Index count = 0;
  for (const Key& key : order) {
    if (count == 0 || merged.points.row(count - 1) != set.points.row(key.row)) {
      merged.points.row(count++) = set.points.row(key.row);
    }
    merged.weights[count - 1] += weight_of(rows, key.row);
  }
  merged.points.conservativeResize(count, Eigen::NoChange);
  merged.weights.conservativeResize((merged.weights.head(count).array() == 1).all() ? 0 : count);
  return merged;
}

}  // namespace mwcore::detail
