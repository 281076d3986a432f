// Where each client takes its cheapest open site, a site gains the sum of its positive profits
// (J. E. Beasley, Lagrangean heuristics for location problems, EJOR 65, 1993).
#include "solvers/exact/subproblem.hpp"

namespace mwcore::detail::branching {
namespace {

// Nominal cycles in a solve.
constexpr double kNearestPairWork = 2.5;
constexpr double kNearestClientWork = 40;

class NearestSubproblem final : public Subproblem {
 public:
  using Subproblem::Subproblem;

  double solve(const Vector& u, bool /*thorough*/) override {
    const Id* sites = pairs_.sites.data();
    const double* costs = pairs_.costs.data();
    const Index* starts = pairs_.starts.data();
    price_sites(u);
    gains_ = bare_gains_;
    double* gains = gains_.data();
    ends_.resize(pairs_.clients());
    Index visited = 0;
    for (Id i = 0; i < pairs_.clients(); ++i) {
      const double top = u[i];
      Index at = starts[i];
      for (const Index end = starts[i + 1]; at < end && costs[at] < top; ++at)
        gains[sites[at]] += top - costs[at];
      ends_[i] = at;
      visited += at - starts[i];
    }
    const double gained = choice_.choose(gains_, workspace_);
    const char* opened = choice_.opened().data();
    for (Id i = 0; i < pairs_.clients(); ++i) {
      int taken = 0;
      for (Index at = starts[i], end = ends_[i]; at < end; ++at) taken += opened[sites[at]];
      missing_[i] = taken == 0 && u[i] == tops_[i] ? 0 : 1 - taken;
    }
    workspace_.spend(kNearestPairWork * static_cast<double>(visited) +
                     kNearestClientWork * pairs_.clients());
    return bound_from(u.head(clients()).sum(), gained, u);
  }

  /// A client uses a pair only if all its cheaper sites are closed.
  std::vector<char> useless_pairs(const Vector& u, const Rises& rises, double slack) override {
    std::vector<char> useless(pairs_.size());
    const double threshold = choice_.threshold();
    for (Id i = 0; i < pairs_.clients(); ++i) {
      double closings = 0;
      for (Index at = pairs_.starts[i]; at < pairs_.starts[i + 1]; ++at) {
        const Id j = pairs_.sites[at];
        const double opening = states_[j] == State::open ? 0 : std::max(threshold - gains_[j], 0.0);
        const double rise =
            std::max(rises.if_open[j], closings + opening) + std::max(pairs_.costs[at] - u[i], 0.0);
        useless[at] = rise >= slack ? 1 : 0;
        closings += rises.if_closed[j];
      }
    }
    return useless;
  }

  Proposal propose() override {
    Proposal proposal = open_sites();
    for (Id i = 0; i < pairs_.clients(); ++i) {
      Index at = pairs_.starts[i];
      while (at < pairs_.starts[i + 1] && choice_.opened()[pairs_.sites[at]] == 0) ++at;
      if (at == pairs_.starts[i + 1] || pairs_.sites[at] == program_.beyond()) return {};
      proposal.cost += pairs_.costs[at];
    }
    return proposal;
  }

 private:
  std::vector<Index> ends_;  // of each client's pairs with a profit
};

}  // namespace

std::unique_ptr<Subproblem> nearest_subproblem(const Scope& scope, Workspace& workspace) {
  return std::make_unique<NearestSubproblem>(scope, workspace);
}

}  // namespace mwcore::detail::branching
