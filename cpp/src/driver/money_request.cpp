#include "driver/money_request.hpp"

#include "driver/input.hpp"
#include "driver/limit_request.hpp"
#include "geometry/refuse.hpp"

namespace mwcore::detail {
namespace {

/// A point of rate 0 keeps this share of the mean rate, so that it still counts as having weight.
constexpr double kTokenRate = 1e-13;
/// The unit of money where every rate is 0; distance then only breaks ties.
constexpr double kTokenUnit = 1e-30;

void add_rates(Task& task, Vector& weights) {
  const Problem& problem = *task.problem;
  check_for_points(task, problem.rate, "rate");
  const Vector& rates = problem.rate.values();
  const bool common = rates.minCoeff() == rates.maxCoeff();
  const double mean = common            ? rates[0]
                      : problem.weights ? problem.weights->dot(rates) / task.total_weight
                                        : rates.mean();
  task.money_unit = problem.freight ? 1 : mean > 0 ? mean * problem.circuity : kTokenUnit;
  if (!(task.money_unit >= 1 / Space::kLargest && task.money_unit <= Space::kLargest))
    refuse("rate times circuity is ", task.money_unit, "; rescale it to nearer 1");
  if (common || mean == 0) return;
  // The true weights follow those with the rates in them.
  const Index count = task.rows.count;
  weights.resize(2 * count);
  weights.tail(count) = problem.weights.value_or(Vector::Ones(count));
  weights.head(count) = weights.tail(count).cwiseProduct((rates / mean).cwiseMax(kTokenRate));
  task.rows.weights = weights.data();
  task.volumes = &weights[count];
  if (!problem.demands) task.limits.demands = task.volumes;
}

void add_freight(Task& task, const Points& freight) {
  if (!task.sites) refuse("freight needs sites or precomputed costs: it has a column for each");
  if ((task.problem->rate.values().array() != 1).any())
    refuse("give rate or freight, not both: freight takes the place of rate times distance");
  if (freight.rows() != task.rows.count || freight.cols() != task.sites->size()) {
    refuse("freight has ", freight.rows(), " x ", freight.cols(), " values, but needs ",
           task.rows.count, " x ", task.sites->size(), ": a row for each point, and a column for ",
           task.sites->first_candidate() > 0 ? "each fixed center and then " : "", "each site");
  }
  Tariff& tariff = task.tariff;
  tariff.freight = {freight.data(),       freight.is_float(),
                    freight.rows(),       static_cast<int>(freight.cols()),
                    freight.row_stride(), freight.col_stride()};
  for (Index i = 0; i < freight.rows(); ++i) {
    for (Index j = 0; j < freight.cols(); ++j) {
      const double price = coordinate_of(tariff.freight, i, j);
      check_pair_cost(price, "freight holds", i, j);
      if (price == INFINITY) tariff.forbids_pairs = true;
      if (price < INFINITY) tariff.dearest_freight = std::max(tariff.dearest_freight, price);
    }
  }
}

/// Unless points may be left out, every plan pays the least of them.
void add_handling(Task& task, const LoadLimit& given) {
  check_for_centers(task, given, "handling_costs");
  const double paid_anyway = task.leaving.allowed() ? 0 : given.values().minCoeff();
  std::vector<double>& handling = task.tariff.handling;
  for (const double price : given.values())
    handling.push_back((price - paid_anyway) / task.money_unit);
  while (handling.size() > 1 && handling.back() == handling[handling.size() - 2])
    handling.pop_back();
  if (task.tariff.dearest_handling() == 0) handling.clear();
}

/// What each site costs more if it is used.
Vector net_site_costs(const Problem& problem, const SiteSet& set, double most_closing = INFINITY) {
  Vector costs = Vector::Zero(set.size());
  if (problem.site_costs) costs.tail(set.candidates.count) = *problem.site_costs;
  if (problem.closing_costs)
    costs.tail(set.candidates.count) -= problem.closing_costs->cwiseMin(most_closing);
  return costs;
}

}  // namespace

void add_money(Task& task, PricedRows& memory) {
  const Problem& problem = *task.problem;
  add_rates(task, memory.weights);
  if (problem.freight) add_freight(task, *problem.freight);
  if (problem.handling_costs) add_handling(task, *problem.handling_costs);
  task.leaving.price /= task.money_unit;
  if (task.leaving.prices != nullptr && task.money_unit != 1) {
    memory.leaving_prices =
        ConstCoordinates(task.leaving.prices, task.rows.count) / task.money_unit;
    task.leaving.prices = memory.leaving_prices.data();
  }
}

std::vector<Id> price_centers(Task& task, double most_closing) {
  const Problem& problem = *task.problem;
  const bool priced = task.objective.rule == KRule::priced;
  double penalty = priced ? problem.penalty.value_or(0) : 0;
  std::vector<Id> underpriced;
  if (task.sites && (problem.site_costs || problem.closing_costs)) {
    SiteSet& set = *task.sites;
    Vector costs = net_site_costs(problem, set, most_closing);
    if (problem.closing_costs) costs(set.fixed).setZero();
    const double lack = std::max(-costs.minCoeff(), 0.0);
    const double rise = priced ? std::min(lack, penalty) : lack;
    if (priced) penalty -= rise;
    costs.array() += rise;
    for (Id site = 0; site < costs.size(); ++site) {
      if (costs[site] < 0) underpriced.push_back(site);
    }
    set.opening_costs = costs.cwiseMax(0) / task.money_unit;
  }
  task.objective.penalty = penalty / task.money_unit;
  return underpriced;
}

std::map<Index, double> least_site_costs(const Task& task) {
  if (!task.sites) return {};
  const Problem& problem = *task.problem;
  const SiteSet& set = *task.sites;
  Vector costs = net_site_costs(problem, set).array() + problem.penalty.value_or(0);
  double total = costs(set.fixed).sum() + problem.closing_costs.value_or(Vector()).sum();
  costs(set.fixed).setConstant(INFINITY);
  std::sort(costs.begin(), costs.end());
  std::map<Index, double> totals;
  const Index fixed = size_of(set.fixed);
  for (Index k = fixed; k <= std::min(task.objective.max_k, set.size()); ++k) {
    if (k > fixed) total += costs[k - fixed - 1];
    if (k > 0) totals[k] = total;
  }
  return totals;
}

ProgressCallback progress_in_money(const Task& task, ProgressCallback progress) {
  const double unit = task.prices_differ() ? task.money_unit : task.circuity;
  if (!progress || unit == 1) return progress;
  return [unit, progress = std::move(progress)](Progress state) {
    state.objective *= unit;
    return progress(state);
  };
}

}  // namespace mwcore::detail
