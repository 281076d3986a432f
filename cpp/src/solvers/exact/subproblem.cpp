#include "solvers/exact/subproblem.hpp"

namespace mwcore::detail::branching {
namespace {

constexpr double kDualRounding = 1e-13;  // of the terms of a bound

}  // namespace

Subproblem::Subproblem(const Scope& scope, Workspace& workspace)
    : program_(scope.program),
      pairs_(scope.pairs),
      states_(scope.states),
      quotas_(scope.quotas),
      workspace_(workspace),
      choice_(program_, states_),
      gains_(Vector::Zero(size_of(states_))),
      missing_(Vector::Zero(clients() + size_of(quotas_))),
      bottoms_(missing_),
      tops_(Vector::Constant(missing_.size(), INFINITY)) {
  for (Id i = 0; i < clients(); ++i) {
    const Index last = pairs_.starts[i + 1] - 1;
    const Id site = pairs_.sites[last];
    bottoms_[i] = program_.has_least ? -INFINITY : pairs_.costs[pairs_.starts[i]];
    if (states_[site] == State::open && program_.takes_all(site)) tops_[i] = pairs_.costs[last];
  }
}

void Subproblem::price_sites(const Vector& u) {
  bare_gains_ = -ConstCoordinates(program_.opening_costs.data(), gains_.size());
  for (Index at = 0; at < size_of(quotas_); ++at) {
    for (const Id j : *quotas_[at].sites) bare_gains_[j] += quotas_[at].sign * u[clients() + at];
  }
}

double Subproblem::bound_from(double paid, double gained, const Vector& u) {
  if (gained == -INFINITY) return INFINITY;
  for (Index at = 0; at < size_of(quotas_); ++at) {
    const auto& [sites, sign, count] = quotas_[at];
    double lacking = count;
    for (const Id j : *sites) lacking -= choice_.opened()[j] != 0 ? 1 : 0;
    const double price = u[clients() + at];
    missing_[clients() + at] = price > 0 ? sign * lacking : std::max(sign * lacking, 0.0);
    paid += sign * price * count;
  }
  return paid - gained - kDualRounding * (u.lpNorm<1>() + std::abs(gained));
}

Subproblem::Rises Subproblem::rises() const {
  Rises rises{Vector::Zero(gains_.size()), Vector::Zero(gains_.size())};
  for (const Id j : choice_.undecided())
    (choice_.opened()[j] != 0 ? rises.if_closed : rises.if_open)[j] =
        choice_.loss_of_reversal(j, gains_, workspace_);
  return rises;
}

Proposal Subproblem::open_sites() const {
  Proposal proposal{0, {}, {}};
  for (Id j = 0; j < program_.sites; ++j) {
    if (choice_.opened()[j] == 0) continue;
    proposal.sites.push_back(j);
    proposal.cost += program_.opening_costs[j];
  }
  return proposal;
}

}  // namespace mwcore::detail::branching
