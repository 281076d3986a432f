#include "driver/given_plan.hpp"

#include "driver/checks.hpp"
#include "driver/result.hpp"
#include "driver/setup.hpp"
#include "geometry/refuse.hpp"
#include "model/ledger.hpp"
#include "parts/leaving.hpp"

namespace mwcore::detail {
namespace {

constexpr double kShareRounding = 1e-6;  // of shares that have been through a file

/// The centers with the fixed ones first, and where each number of the caller's has gone.
struct Lineup {
  Matrix centers;
  std::vector<Id> positions;
};

/// `fixed` has them as `centers` would. It may hold all of them, anywhere, or none.
Lineup line_up(const Matrix& centers, const Matrix& fixed) {
  std::vector<Id> positions(centers.rows(), -1);
  Index found = 0;
  for (Id f = 0; f < fixed.rows(); ++f) {
    for (Index j = 0; j < centers.rows(); ++j) {
      if (positions[j] >= 0 || centers.row(j) != fixed.row(f)) continue;
      positions[j] = f;
      ++found;
      break;
    }
  }
  if (found > 0 && found < fixed.rows())
    refuse("centers holds ", found, " of the ", fixed.rows(), " fixed centers; give all or none");
  Lineup lineup{Matrix(fixed.rows() + centers.rows() - found, fixed.cols()), {}};
  lineup.centers.topRows(fixed.rows()) = fixed;
  for (Id f = 0; f < fixed.rows() - found; ++f) lineup.positions.push_back(f);
  auto next = static_cast<Id>(fixed.rows());
  for (Index j = 0; j < centers.rows(); ++j) {
    if (positions[j] < 0) lineup.centers.row(positions[j] = next++) = centers.row(j);
    lineup.positions.push_back(positions[j]);
  }
  return lineup;
}

Lineup lineup_of(const Problem& problem, const Matrix& centers) {
  const bool indexed = problem.sites || problem.distance.precomputed();
  const Index columns = indexed ? 1 : problem.points.cols();
  if (centers.rows() > 0 && centers.cols() != columns) {
    if (indexed) refuse("among sites, centers must list their indices, one in each row");
    refuse("centers has ", centers.cols(), " columns, but points has ", columns);
  }
  Matrix fixed = problem.fixed.value_or(Matrix());
  if (problem.sites || fixed.rows() == 0) fixed = Matrix::Constant(fixed.rows(), columns, -1);
  if (fixed.cols() != columns) refuse("fixed has ", fixed.cols(), " columns, not ", columns);
  if (centers.rows() + fixed.rows() == 0) refuse("centers has no rows");
  return line_up(centers, fixed);
}

/// The plan sets k. What a solve without k has for all new centers becomes a value for each.
Problem with_count(Problem problem, Index k) {
  problem.k = problem.max_k = std::nullopt;
  const Index fixed = problem.fixed ? problem.fixed->rows() : 0;
  if (problem.sites || problem.distance.precomputed() || fixed == 0) return problem;
  for (std::optional<LoadLimit>* given :
       {&problem.capacity, &problem.min_load, &problem.handling_costs}) {
    if (!*given || (*given)->values().size() != fixed + 1) continue;
    Vector each = Vector::Constant(k, (*given)->values()[fixed]);
    each.head(fixed) = (*given)->values().head(fixed);
    *given = each;
  }
  return problem;
}

Plan plan_on_sites(const SiteSet& set, const Matrix& centers) {
  std::vector<Id> sites = set.fixed;
  std::vector<char> taken(set.size());
  for (const double index : centers.col(0).tail(centers.rows() - size_of(set.fixed))) {
    if (!(index >= 0 && index < static_cast<double>(set.candidates.count)) ||
        index != std::floor(index))
      refuse("centers holds ", index, ", but the sites are 0 to ", set.candidates.count - 1);
    sites.push_back(set.first_candidate() + static_cast<Id>(index));
  }
  for (const Id site : sites) {
    if (std::exchange(taken[site], 1) != 0)
      refuse("centers repeats the site ", site - set.first_candidate());
  }
  return Plan::on(set, sites, true);
}

std::vector<Flow> flows_of(const Labels& labels, Index points) {
  if (labels.size() != points)
    refuse("labels has ", labels.size(), " values, but points has ", points, " rows");
  std::vector<Flow> flows;
  for (Id i = 0; i < points; ++i) {
    if (labels[i] != -1) flows.push_back({i, labels[i], 1});
  }
  return flows;
}

/// Checks the caller's flows, and gives them the centers' new numbers.
std::vector<Flow> renumbered(std::vector<Flow> flows, const Lineup& lineup, Index points) {
  const Index k = size_of(lineup.positions);
  Vector totals = Vector::Zero(points);
  for (Flow& flow : flows) {
    if (flow.point < 0 || flow.point >= points)
      refuse("a flow is of point ", flow.point, ", but points has ", points, " rows");
    if (flow.center < 0 || flow.center >= k) {
      refuse("labels gives row ", flow.point, " the center ", flow.center,
             ", but the centers are 0 to ", k - 1, ", and -1 stands for none");
    }
    if (!(flow.share > 0)) refuse("row ", flow.point, " has a flow with the share ", flow.share);
    totals[flow.point] += flow.share;
    flow.center = lineup.positions[flow.center];
  }
  for (Index i = 0; i < points; ++i) {
    if (totals[i] > 0 && !(std::abs(totals[i] - 1) <= kShareRounding))
      refuse("the shares of row ", i, " add up to ", totals[i], ", not 1");
  }
  return flows;
}

}  // namespace

Result evaluate_given(const Problem& problem, const Matrix& centers, const Labels* labels,
                      const std::vector<Flow>* flows, const Resources& resources) {
  Options options;
  static_cast<Resources&>(options) = resources;
  check_request(problem, options, true);
  const Lineup lineup = lineup_of(problem, centers);
  const Index k = lineup.centers.rows();
  const Problem stated = with_count(problem, k);
  Setup setup(stated, options, k);
  const Task& task = setup.task;
  Context& context = setup.input.context();

  Plan plan = task.sites ? plan_on_sites(*task.sites, lineup.centers)
                         : Plan::at(task.space->inward(lineup.centers, "centers"), true);
  const Index points = task.rows.count;
  const bool assigned = labels != nullptr || flows != nullptr;
  if (assigned) {
    plan.serve(renumbered(flows != nullptr ? *flows : flows_of(*labels, points), lineup, points),
               points);
  } else if (problem.max_unserved.automatic()) {
    refuse("max_unserved='auto' needs the labels of a solve, which say who the outliers are");
  }
  Solution solution = evaluate_as_given(context, task, std::move(plan), lineup.centers);
  if (!assigned) {
    Task sparing = task;
    if (task.goal == Goal::covered) sparing.leaving = {kLeastBudget};  // only those out of reach
    leave_out(context, sparing, solution);
  }
  solution.status = Status::evaluated;

  Result result;
  result.violations = violations_of(task, solution);
  const auto count = static_cast<double>(k);
  if (problem.k && *problem.k != k)
    result.violations.push_back({"k", -1, -1, count, static_cast<double>(*problem.k)});
  if (problem.max_k && *problem.max_k < k)
    result.violations.push_back({"max_k", -1, -1, count, static_cast<double>(*problem.max_k)});
  return make_result(task, std::move(solution), std::move(result));
}

}  // namespace mwcore::detail
