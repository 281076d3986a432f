#include "driver/checks.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "driver/limit_request.hpp"
#include "geometry/refuse.hpp"
#include "kernels/block.hpp"
#include "kernels/threads.hpp"

namespace mwcore::detail {
namespace {

constexpr Index kMostRows = std::numeric_limits<Id>::max() - 1024;
constexpr Index kMostColumns = 1000000;
constexpr int kMostThreads = 256;

template <class Value>
void require(bool holds, const char* name, const char* rule, Value value) {
  if (!holds) refuse(name, " must be ", rule, ", not ", value);
}

void require_finite_from(int least, const char* name, double value) {
  if (!std::isfinite(value) || value < least) {
    refuse(name, " must be finite and at least ", least, ", not ", value);
  }
}

void check(const Search& method) {
  require(method.effort >= 0, "effort", "at least 0", method.effort);
}

void check(const Schedule& method) {
  if (method.mu.empty()) refuse("mu must hold at least one value");
  for (const double mu : method.mu) {
    require(mu >= 1e-120 && mu <= 1e120, "mu", "positive, from 1e-120 to 1e120", mu);
  }
  require_finite_from(0, "tol", method.tol);
  require(method.max_iter >= 1, "max_iter", "at least 1", method.max_iter);
  require(method.merge_period >= 1, "merge_period", "at least 1", method.merge_period);
  require(method.merge_quantile >= 0 && method.merge_quantile <= 1, "merge_quantile", "from 0 to 1",
          method.merge_quantile);
}

void check(const Moreau& method) {
  check(static_cast<const Schedule&>(method));
  require(method.step > 0 && method.step < 2, "step", "between 0 and 2", method.step);
}

void check(const ABDCA& method) {
  check(static_cast<const Schedule&>(method));
  require(method.alpha > 0 && std::isfinite(method.alpha), "alpha", "positive and finite",
          method.alpha);
  require(method.beta > 0 && method.beta < 1, "beta", "between 0 and 1", method.beta);
  require_finite_from(1, "gamma", method.gamma);
}

void check_published(const Problem& problem, const Options& options) {
  const std::string method = join("method '", name_of(options.method), "'");
  if (const char* name = beyond_free_centers(problem))
    refuse(method, " cannot use ", name, "; use 'search'");
  if (!problem.k && !problem.penalty && !options.init) {
    refuse(method, " needs k or penalty; only 'search' chooses k by itself");
  }
  if (problem.fixed && problem.fixed->rows() > 0) {
    refuse(method, " cannot keep fixed centers; use 'search'");
  }
  if (problem.distance.gauge() == nullptr) {
    refuse(method, " needs a gauge, which ", problem.distance.cosine() ? "cosine" : "great_circle",
           " is not; use 'search'");
  }
  if (options.init && options.restarts > 1) {
    refuse(method, " gives the same answer from the same init, so restarts must be 1");
  }
}

void check_goal(const Problem& problem, bool k_given) {
  const bool share = problem.max_unserved.share() != 0;
  if (problem.max_unserved.automatic() && problem.unserved_cost)
    refuse("give max_unserved='auto' or unserved_cost, not both: each says how far is too far");
  if (problem.goal == Goal::sum) return;
  const char* goal = problem.goal == Goal::worst ? "goal 'worst'" : "goal 'covered'";
  if (!k_given) refuse(goal, " needs k");
  if (problem.goal == Goal::worst && problem.unserved_cost && !share)
    refuse(goal, " would leave every point out at an unserved_cost; give max_unserved too");
  if (problem.goal != Goal::covered) return;
  if (!problem.max_distance) refuse(goal, " needs max_distance");
  if (share || problem.max_unserved.automatic() || problem.unserved_cost)
    refuse(goal, " leaves out as little as it can, so it takes no max_unserved or unserved_cost");
}

/// Covers and the boxes of a proof are built on the triangle inequality, which 1 - cos breaks.
void check_cosine(const Problem& problem, const Options& options) {
  if (problem.max_distance) refuse("distance 'cosine' cannot be used with max_distance");
  if (problem.goal != Goal::sum) refuse("distance 'cosine' takes no goal but 'sum'");
  if (certifies(options) && !problem.sites)
    refuse(proof_option(options), " needs sites under distance 'cosine'");
}

void check_sites(const Problem& problem) {
  const bool precomputed = problem.distance.precomputed();
  if (precomputed && problem.sites)
    refuse("with precomputed costs the columns are the sites, so sites must not be given");
  if (problem.sites && !problem.sites->are_points() && problem.sites->places().rows() == 0)
    refuse("sites has no rows");
  if (problem.site_costs && !problem.sites && !precomputed)
    refuse("site_costs needs sites; a penalty is the cost of a center that may stand anywhere");
  if (problem.closing_costs && !problem.sites && !precomputed) refuse("closing_costs needs sites");
}

}  // namespace

const char* beyond_free_centers(const Problem& problem) {
  if (problem.distance.precomputed()) return "precomputed costs";
  return problem.sites ? "sites" : first_limit(problem);
}

void check_method(const Method& method) {
  std::visit([](const auto& chosen) { check(chosen); }, method);
}

int checked_threads(const Resources& resources) {
  if (!resources.threads) return default_threads();
  require(*resources.threads >= 1, "threads", "at least 1", *resources.threads);
  return std::min(*resources.threads, kMostThreads);
}

void check_shape(Index rows, Index columns) {
  if (rows < 1) refuse("points has no rows");
  if (columns < 1) refuse("points has no columns");
  if (rows > kMostRows) refuse("points has ", rows, " rows; the limit is ", kMostRows);
  if (columns > kMostColumns)
    refuse("points has ", columns, " columns; the limit is ", kMostColumns);
}

void check_request(const Problem& problem, const Options& options, bool sweeping) {
  check_method(options.method);
  if (problem.k) require(*problem.k >= 1, "k", "at least 1", *problem.k);
  if (problem.max_k) require(*problem.max_k >= 1, "max_k", "at least 1", *problem.max_k);
  if (problem.penalty) require_finite_from(0, "penalty", *problem.penalty);
  require(problem.circuity > 0 && problem.circuity <= Space::kLargest, "circuity",
          "above 0 and finite", problem.circuity);
  if (problem.k && problem.penalty) refuse("give k or penalty, not both");
  if (problem.k && problem.max_k)
    refuse("give k or max_k, not both: max_k limits a k that is chosen");
  check_sites(problem);
  if (problem.distance.cosine()) check_cosine(problem, options);
  check_goal(problem, sweeping || problem.k || (options.init && !prices_centers(problem)));
  require(options.restarts >= 1, "restarts", "at least 1", options.restarts);
  if (options.max_gap)
    require(*options.max_gap >= 0 && *options.max_gap < 1, "max_gap", "a share from 0 to below 1",
            *options.max_gap);
  if (options.time_limit) {
    require(*options.time_limit >= 0, "time_limit", "at least 0", *options.time_limit);
  }
  const auto* search = std::get_if<Search>(&options.method);
  if (search == nullptr) return check_published(problem, options);
  if (std::isinf(search->effort) && std::isinf(options.time_limit.value_or(INFINITY))) {
    refuse("an infinite effort needs a time_limit");
  }
}

void check_sweep(const Problem& problem, const std::vector<Index>& ks, const Options& options) {
  if (ks.empty()) refuse("ks is empty");
  for (const Index k : ks) require(k >= 1, "each of ks", "at least 1", k);
  if (problem.k || problem.penalty || problem.max_k) {
    refuse("sweep takes its counts from ks, so it takes no k, penalty or max_k");
  }
  if (options.init) refuse("sweep starts each solve from the one before, so it takes no init");
  if (!std::holds_alternative<Search>(options.method)) {
    refuse("method '", name_of(options.method),
           "' cannot add centers, as sweep needs; use 'search'");
  }
  check_request(problem, options, true);
}

const char* name_of(const Method& method) {
  constexpr std::array<const char*, 4> kNames{"search", "moreau", "dca", "abdca"};
  return kNames.at(method.index());
}

}  // namespace mwcore::detail
