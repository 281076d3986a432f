#include "parts/pass.hpp"

#include <numeric>

namespace mwcore::detail {
namespace {

constexpr Index kBlockRows = 4096;
constexpr Index kMostParts = 256;
constexpr Index kMostNumbers = 1 << 21;  // in the tables of all parts together

void add_costs(const Block& block, const Nearest& nearest, Matrix& table) {
  for (int i = 0; i < block.count; ++i) {
    table(nearest.label[i], block.n) += block.weights[i];
    table(nearest.label[i], block.n + 1) += block.weights[i] * nearest.distance[i];
  }
}

}  // namespace

Pass::Pass(Context& context, const Rows& rows)
    : context_(context), rows_(rows), scratch_(context.threads()) {}

const CenterSums& Pass::run(Kind kind, const Matrix& centers, double mu, Id* labels) {
  const Index k = centers.rows();
  const Index width = rows_.n + CenterSums::kTotals;
  const Index blocks = (rows_.count + kBlockRows - 1) / kBlockRows;
  const Index parts =
      std::clamp<Index>(std::min(blocks, 1 + kMostNumbers / (k * width)), 1, kMostParts);
  centers_ = pointers_.of(centers, context_.metric());
  parts_.resize(parts);
  const double work = context_.cost_of(rows_.count, kind <= Kind::nearest ? k : 10 * k);
  context_.for_each(parts, work, [&](Index part, int thread) {
    Matrix& table = parts_[part].table.setZero(k, width);
    for (Index block = blocks * part / parts; block < blocks * (part + 1) / parts; ++block) {
      const Index first = block * kBlockRows;
      const Selection run{nullptr, first, std::min(kBlockRows, rows_.count - first)};
      if (kind == Kind::nearest) {
        add_nearest(run, mu, labels, table, thread);
        continue;
      }
      const auto add = [&](const Block& points, Index row, const Nearest& nearest) {
        if (labels != nullptr) std::copy_n(nearest.label, points.count, labels + row);
        add_costs(points, nearest, table);
        if (kind == Kind::cost) return;
        add_difference(points, nearest.label, mu, kind == Kind::difference, table, thread);
      };
      visit_nearest(context_.metric(), rows_, run, centers_, context_.workspace(thread), add);
    }
  });
  for (Index part = 1; part < parts; ++part) parts_[0].table += parts_[part].table;
  return parts_[0];
}

void Pass::add_nearest(const Selection& run, double mu, Id* labels, Matrix& table, int thread) {
  Workspace& workspace = context_.workspace(thread);
  ThreadMemory& scratch = scratch_[thread];
  scratch.labels.resize(run.count);
  scratch.sorted.resize(run.count);
  scratch.gradient.resize(rows_.n);
  Id* own = labels != nullptr ? labels + run.first : scratch.labels.data();
  visit_nearest(context_.metric(), rows_, run, centers_, workspace,
                [&](const Block& block, Index first, const Nearest& nearest) {
                  std::copy_n(nearest.label, block.count, own + (first - run.first));
                });

  std::vector<Id>& ends = scratch.ends;
  ends.assign(centers_.count + 1, 0);
  for (Index i = 0; i < run.count; ++i) ++ends[own[i] + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  for (Index i = 0; i < run.count; ++i)
    scratch.sorted[ends[own[i]]++] = static_cast<Id>(run.first + i);

  for (Id j = 0, begin = 0; j < centers_.count; begin = ends[j++]) {
    if (begin == ends[j]) continue;
    Cloud cloud(rows_, {&scratch.sorted[begin], 0, ends[j] - begin}, workspace);
    const Sums sums =
        context_.metric().sums(cloud, centers_.centers[j], mu, scratch.gradient.data());
    table.row(j).head(rows_.n) += Coordinates(scratch.gradient.data(), rows_.n);
    table.row(j).tail<4>() +=
        Eigen::RowVector4d(sums.weight, sums.cost, sums.square, sums.envelope - sums.cost);
  }
}

void Pass::add_difference(const Block& block, const Id* labels, double mu, bool gradient,
                          Matrix& table, int thread) {
  const Metric& metric = context_.metric();
  Workspace& workspace = context_.workspace(thread);
  std::vector<double>& weights = scratch_[thread].weights;
  weights.assign(padded(block.count), 0);
  const Block others{block.coordinates, weights.data(), block.count, block.n};
  for (Id j = 0; j < centers_.count; ++j) {
    Sums sums;
    metric.add_sums(block, centers_.centers[j], mu, sums, table.row(j).data(), workspace);
    table(j, block.n + 3) += sums.envelope - sums.cost;
    if (!gradient) continue;
    for (int i = 0; i < block.count; ++i)
      weights[i] = block.weights[i] * (labels[i] == j ? 0.0 : -1.0);
    metric.add_sums(others, centers_.centers[j], 0, sums, table.row(j).data(), workspace);
  }
}

}  // namespace mwcore::detail
