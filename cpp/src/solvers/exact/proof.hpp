// A lower bound among sites, raised until it meets a plan.
#pragma once

#include "model/evaluate.hpp"
#include "solvers/exact/integer_program.hpp"

namespace mwcore::detail {

/// The plans in hand, as a proof sees them. Costs are those of the task that is being proven.
class Incumbent {
 public:
  virtual ~Incumbent() = default;
  /// Only a plan below it is of use; infinite if any is.
  [[nodiscard]] virtual double cost() const = 0;
  /// The best plan, which need not meet the task's limits.
  [[nodiscard]] virtual const Solution& solution() const = 0;
  /// Whether that is a plan of the task, at that cost.
  [[nodiscard]] virtual bool is_plan() const = 0;
  virtual void offer(Plan plan) = 0;
  /// Searches from the sites that are most open, briefly at an effort of 1. Returns the work of
  /// that.
  virtual double search_from(const Vector& shares, double effort) = 0;
  virtual void report(double bound) = 0;
};

struct ProofRequest {
  /// Without it, the proof ends when it no longer gains quickly.
  std::optional<double> max_gap;
  const IntegerSolver* outside = nullptr;
};

struct Proof {
  double bound = 0;        // infinite if there is no plan
  bool too_large = false;  // for branching
};

Proof prove_on_sites(Context& context, const Task& task, const SiteSet& set,
                     const ProofRequest& request, Incumbent& incumbent);

}  // namespace mwcore::detail
