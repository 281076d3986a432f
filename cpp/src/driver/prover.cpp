#include "driver/prover.hpp"

#include <numeric>

#include "bounds/boxes/box_pricer.hpp"
#include "driver/run.hpp"
#include "model/pair_costs.hpp"
#include "mwcore/infeasible.hpp"
#include "parts/leaving.hpp"
#include "solvers/sites/site_search.hpp"

namespace mwcore::detail {
namespace {

constexpr double kEffortFromRelaxation = 0.3;  // its start is good, or else of no use
constexpr double kMostEffortInProof = 10;      // times that
constexpr double kFinestFreeGap = 1e-6;        // the boxes would have no end below it
constexpr double kCountingGap = 1e-3;          // is enough for a bound that is then rounded up

/// The best choice among the places that the relaxation favours, without the fixed centers.
Matrix centers_among(Context& context, const Task& task, const Matrix& places, double effort,
                     Random& random) {
  SiteSet set;
  set.candidates = rows_of(places);
  set.leading = task.fixed;
  set.fixed.resize(task.fixed.rows());
  std::iota(set.fixed.begin(), set.fixed.end(), 0);
  const Matrix centers = search_sites(context, {{context.metric(), task.rows, set}, task.objective},
                                      effort, 0.5, random)
                             .centers;
  return centers.bottomRows(centers.rows() - task.fixed.rows());
}

/// So many, without the fixed ones.
std::vector<Id> most_open(const SiteSet& set, Vector shares, Index count) {
  shares(set.fixed).setConstant(-1);
  std::vector<Id> sites(set.size());
  std::iota(sites.begin(), sites.end(), 0);
  std::stable_sort(sites.begin(), sites.end(), [&](Id a, Id b) { return shares[a] > shares[b]; });
  sites.resize(count);
  return sites;
}

/// With idle sites, until there are k.
Plan filled(Plan plan, const SiteSet& set, Index k) {
  for (Id site = 0; size_of(plan.sites) < k; ++site) {
    if (std::count(plan.sites.begin(), plan.sites.end(), site) == 0) plan.sites.push_back(site);
  }
  plan.centers = set.centers(plan.sites);
  return plan;
}

}  // namespace

Prover::Prover(Context& context, const Task& task, const Options& options,
               const IntegerSolver& outside, Solution& best)
    : run_(context),
      task_(task),
      options_(options),
      outside_(outside),
      best_(best),
      random_(options.seed, options.restarts) {}

void Prover::begin_stage(double time_share, ProgressSpan span) {
  stage_ = std::make_unique<SideRun>(run_, time_share);
  span_ = span;
}

bool Prover::must_stop() {
  if (!stage_->context().must_stop()) return false;
  stage_->pass_on_hurry();
  return true;
}

void Prover::show_gap(double gap) {
  const double enough = std::max(options_.max_gap.value_or(0), RoundPlan{}.enough_gap);
  const double share = std::log(std::clamp(gap, enough, 1.0)) / std::log(enough);
  run_.fraction = std::max(run_.fraction, span_.at(share * share));
  run_.gap = std::max(gap, 0.0);
  run_.report(best_.score.cost, best_.score.k);
}

void Prover::report(double bound) {
  show_gap(refuting_ ? run_.gap.value_or(1) : cost_ > 0 ? 1 - bound / cost_ : 0);
}

Proof Prover::bound(const Task& variant, std::optional<double> max_gap) {
  refuting_ = false;
  variant_ = &variant;
  cost_ = cost_of_best();
  return prove(variant, max_gap);
}

bool Prover::refutes(const Task& variant, double cost, bool persists) {
  refuting_ = true;
  variant_ = &variant;
  cost_ = cost;
  return prove(variant, persists ? std::optional(0.0) : std::nullopt).bound >= cost;
}

Proof Prover::prove(const Task& variant, std::optional<double> max_gap) {
  if (cost_ == 0 || must_stop()) return {};
  const Proof proof = variant.sites
                          ? prove_on_sites(stage_->context(), variant, *variant.sites,
                                           {max_gap, outside_.solve ? &outside_ : nullptr}, *this)
                          : Proof{bound_free(max_gap)};
  stage_->pass_on_hurry();
  return proof;
}

double Prover::bound_free(std::optional<double> max_gap) {
  Context& context = stage_->context();
  const PricedLeaving priced(context, *variant_, best_);
  const bool counts = variant_->rate == 0 && variant_->objective.penalty > 0;
  RoundPlan rounds;
  rounds.enough_gap = counts ? kCountingGap
                             : std::clamp(max_gap.value_or(1) * cost_ / (cost_ + priced.refund),
                                          kFinestFreeGap, rounds.enough_gap);
  rounds.listener = [&](double bound) { report(bound - priced.refund); };
  // A count is proven once the bound passes the one below.
  const double aim = counts ? cost_ - 1 + 2 * kCountingGap * (cost_ + priced.refund) : cost_;
  const double least = variant_->objective.price_of(std::max<Index>(task_.fixed.rows(), 1));
  Lagrangian loop(context, aim + priced.refund, least + priced.refund, rounds);
  if (!loop.closed()) {
    const Matrix places = bound_free_centers(context, priced.task,
                                             task_.space->inward(best_.centers, "centers"), loop);
    if (!loop.closed() && places.rows() > 0 &&
        task_.fixed.rows() + places.rows() >= variant_->objective.min_k)
      search(
          [&](Context& side, Task& again) {
            again.init = centers_among(side, again, places, kEffortFromRelaxation, random_);
          },
          kEffortFromRelaxation);
  }
  return counts ? std::ceil(loop.bound() - priced.refund) : loop.bound() - priced.refund;
}

double Prover::cost_of_best() const {
  Solution judged = best_;
  judge(*variant_, judged);
  return judged.score.feasible() ? variant_->objective.value(judged.score) : INFINITY;
}

bool Prover::is_plan() const { return !refuting_ && cost_of_best() <= cost_; }

void Prover::offer(Plan plan) {
  if (refuting_ && task_.sites) plan = filled(std::move(plan), *task_.sites, task_.objective.min_k);
  keep(evaluate_leaving(stage_->context(), *variant_, std::move(plan)));
}

void Prover::keep(Solution found) {
  if (!found.score.feasible() || found.score.k > task_.objective.max_k) return;
  cost_ = refuting_ ? 0 : std::min(cost_, variant_->objective.value(found.score));
  judge(task_, found);
  found.status = Status::converged;
  if (task_.objective.better(found.score, best_.score)) best_.take_plan(std::move(found));
}

bool Prover::may_search() const {
  return std::holds_alternative<Search>(options_.method) && variant_->rate > 0 && !refuting_;
}

double Prover::search(const std::function<void(Context&, Task&)>& set_start, double effort) {
  if (!may_search() || best_.score.k == task_.fixed.rows() || must_stop()) return 0;
  SideRun side(stage_->context());
  side.context().begin_run([this](const Progress&) {
    run_.report(best_.score.cost, best_.score.k);
    return false;
  });
  Task again = *variant_;
  again.forget_start();
  set_start(side.context(), again);
  const Search brief{effort *
                     std::clamp(std::get<Search>(options_.method).effort, 1.0, kMostEffortInProof)};
  try {
    Solution found = run_once(side.context(), again, brief, random_);
    if (found.score.k <= again.objective.max_k) keep(std::move(found));
  } catch (const Infeasible&) {  // NOLINT(bugprone-empty-catch): the solution in hand stays
  }
  side.pass_on_hurry();
  return side.context().work();
}

double Prover::search_from(const Vector& shares, double effort) {
  return search(
      [&](Context&, Task& again) {
        if (!again.sites) return;
        again.sites->start = most_open(*again.sites, shares, best_.score.k - task_.fixed.rows());
        again.init = again.sites->centers(again.sites->start);
      },
      effort * kEffortFromRelaxation);
}

void Prover::polish(const Task& variant) {
  refuting_ = false;
  variant_ = &variant;
  search([&](Context&, Task& again) { again.start_from(best_.plan.centers, best_.plan.sites); },
         kEffortFromRelaxation);
}

}  // namespace mwcore::detail
