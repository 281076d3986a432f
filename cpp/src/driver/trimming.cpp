#include "driver/trimming.hpp"

#include "driver/run.hpp"
#include "geometry/median.hpp"
#include "parts/leaving.hpp"
#include "parts/sampling.hpp"
#include "runtime/side_run.hpp"

namespace mwcore::detail {

namespace {

constexpr int kMostPriceRounds = 14;  // at kPriceGrowth, they span a factor of 10^8
constexpr double kPriceGrowth = 4;
constexpr double kSettledPrice = 1.04;  // the cost errs only with the square of this
constexpr double kPricingEffort = 0.05;
constexpr double kPricingTime = 0.1;  // of what is left, for one round
constexpr double kSearchTime = 0.8;
constexpr int kMostConcentrations = 6;
// The price of a large input is found on a sample: of so many points, and so many for each center.
constexpr double kPilotPoints = 8000;
constexpr double kPilotPointsPerCenter = 100;
constexpr double kPilotSaving = 4;  // a larger share of the points would save nothing

/// Where the price is known to lie.
struct PriceRange {
  double low = 0;
  double high = INFINITY;

  /// After a price has left out too much or not: the margin, if that is new, and else a bisection.
  double next(double price, bool too_much, double margin) {
    (too_much ? low : high) = price;
    if (margin > low && margin < high) return margin;
    return std::isinf(high) ? low * kPriceGrowth
           : low == 0       ? high / kPriceGrowth
                            : std::sqrt(low * high);
  }
};

class BudgetSearch {
 public:
  BudgetSearch(Context& context, const Task& task, const Plan& unlimited, Random& random)
      : context_(context), task_(task), priced_(task), unlimited_(unlimited), random_(random) {
    priced_.leaving.budget = INFINITY;
  }

  /// Rough searches, until the price settles. Returns that of the best.
  double find_price(double effort) {
    PriceRange range;
    double price = first_price();
    for (int round = 0; round < kMostPriceRounds && (round == 0 || !context_.must_stop());
         ++round) {
      const bool too_much = search_at(price, effort, kPricingTime);
      const double next = range.next(price, too_much, margin_);
      if (best_.score.feasible() &&
          (best_.score.value() == 0 || std::max(next / price, price / next) < kSettledPrice))
        break;
      price = next;
    }
    return best_price_;
  }

  /// True if that price leaves out more than the budget.
  bool search_at(double price, double effort, double time_share) {
    priced_.leaving.price = task_.leaving.price + price;
    SideRun side(context_, time_share);
    if (best_.score.feasible())
      side.report_as(best_.score.cost, best_.score.k,
                     {context_.fraction, effort > kPricingEffort ? kSearchTime : 0});
    Solution found = evaluate_leaving(
        context_, task_, find_plan(side.context(), priced_, unlimited_, Search{effort}, random_),
        &margin_);
    side.pass_on_hurry();
    double left_out = 0;
    const PairRule rule = priced_.pair_rule();
    for (const Id i : found.plan.left_out) left_out += rule.volume(i);
    for (Index i = 0; i < task_.rows.count && !task_.limits.bounds_loads(); ++i) {
      if (found.cost_of(rule, i) > rule.left_out(i)) left_out += rule.volume(i);
    }
    // Until k is chosen, costs do not compare.
    if (priced_.objective.rule == KRule::chosen) best_ = {};
    if (offer(std::move(found)))
      best_price_ = task_.limits.bounds_loads() || margin_ == 0
                        ? price
                        : std::max(margin_, price > rule.reach ? price : 0);
    return left_out > task_.leaving.room();
  }

  void keep_k() {
    if (priced_.objective.rule != KRule::chosen || best_.score.k == 0) return;
    priced_.objective = Objective::exactly(best_.score.k);
    priced_.start_from(best_.plan.centers, best_.plan.sites);
  }

  /// Solves for the points that are kept, and chooses those again.
  void concentrate() {
    for (int step = 0;
         step < kMostConcentrations && best_.score.feasible() && !context_.must_stop(); ++step) {
      std::vector<Id> left_out;
      for (Id i = 0; i < task_.rows.count; ++i) {
        if (best_.assignment.labels[i] < 0) left_out.push_back(i);
      }
      const KeptPoints kept(priced_, left_out);
      if (kept.task.total_weight == 0 || best_.score.k == task_.fixed.rows()) return;
      SideRun side(context_);
      Plan plan = find_plan(side.context(), kept.task, best_.plan, Search{0}, random_);
      side.pass_on_hurry();
      if (task_.limits.bounds_loads()) plan.left_out = std::move(left_out);
      if (!offer(evaluate_leaving(context_, task_, std::move(plan)))) return;
    }
  }

  Solution take_best() { return std::move(best_); }

 private:
  /// The margin of the plan without limits, or else of one center in the middle.
  double first_price() {
    Task plain = without_limits(task_, task_.objective);
    Plan plan = unlimited_;
    if (plan.centers.rows() == 0 && task_.sites) {
      plain.leaving = {};
      plain.objective = Objective::exactly(std::max<Index>(task_.fixed.rows(), 1));
      plain.forget_start();
      SideRun side(context_);
      plan = find_plan(side.context(), plain, {}, Search{0}, random_);
      plain.leaving = task_.leaving;
    } else if (plan.centers.rows() == 0) {
      Cloud cloud(task_.rows, {nullptr, 0, task_.rows.count}, context_.workspace());
      Matrix middle(1, task_.rows.n);
      rough_median(context_.metric(), cloud, middle.data());
      plan = Plan::at(task_.with_fixed(middle), false);
    }
    const Solution rough = evaluate_leaving(context_, plain, std::move(plan), &margin_);
    const auto distances = rough.assignment.distances.array();
    const double longest = distances.isFinite().select(distances, 0).maxCoeff();
    return margin_ > 0 ? margin_ : longest > 0 ? longest : 1;
  }

  bool offer(Solution found) {
    if (!task_.objective.better(found.score, best_.score)) return false;
    best_ = std::move(found);
    if (best_.score.feasible()) context_.report(best_.score.cost, best_.score.k);
    if (priced_.objective.rule != KRule::chosen)
      priced_.start_from(best_.plan.centers, best_.plan.sites);
    return true;
  }

  Context& context_;
  const Task& task_;
  Task priced_;
  const Plan& unlimited_;
  Random& random_;
  Solution best_;
  double best_price_ = 0;
  double margin_ = 0;
};

/// The price for free centers on a sample, if the task is large and plain enough for that to tell.
std::optional<double> pilot_price(Context& context, const Task& task, Random& random) {
  const double k = task.objective.k_varies() ? kPilotPoints / kPilotPointsPerCenter
                                             : static_cast<double>(task.objective.max_k);
  const double size = kPilotPoints + kPilotPointsPerCenter * k;
  const bool dense_sites = !task.sites || task.sites->candidates.data == task.rows.data;
  if (static_cast<double>(task.rows.count) < kPilotSaving * size || Features::of(task).limited() ||
      !dense_sites || task.leaving.prices != nullptr || task.prices_differ())
    return std::nullopt;
  SamplePlan plan{{}, Vector::Constant(1, size / task.total_weight), 0, 0, random.bits()};
  const PointSet sample = draw_sample(context, task.rows, plan);
  Problem problem;
  problem.fixed = task.problem->fixed;
  Task pilot{&problem, task.space,     sample.rows(), {},        sample.weights.sum(),
             nullptr,  task.objective, task.fixed,    task.init, task.previous};
  pilot.leaving = task.leaving;
  pilot.leaving.budget *= pilot.total_weight / task.total_weight;
  SideRun side(context);
  const Plan none;
  const double price = BudgetSearch(side.context(), pilot, none, random).find_price(0);
  side.pass_on_hurry();
  return price;
}

}  // namespace

Solution search_within_budget(Context& context, const Task& task, const Plan& unlimited,
                              const Search& method, Random& random) {
  BudgetSearch search(context, task, unlimited, random);
  if (const std::optional<double> price = pilot_price(context, task, random)) {
    search.search_at(*price, method.effort, 1);
    return search.take_best();
  }
  const double price = search.find_price(std::min(method.effort, kPricingEffort));
  search.keep_k();
  if (method.effort > kPricingEffort && !context.must_stop())
    search.search_at(price, method.effort, kSearchTime);
  search.concentrate();
  return search.take_best();
}

}  // namespace mwcore::detail
