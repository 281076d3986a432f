#include "solvers/exact/formulation.hpp"

#include "solvers/exact/completion.hpp"

namespace mwcore::detail::branching {

/// The first variables are the sites and the outlets.
Formulation::Formulation(const Program& program, const Node& node, const Solution* start,
                         double scale)
    : program_(program),
      scale_(scale),
      pairs_(*node.pairs),
      states_(node.states),
      opened_(states_.size()),
      shares_(pairs_.size()) {
  if (start != nullptr) admit(*start);
  for (Id j = 0; j < size_of(states_); ++j) {
    add_variable(program.opening_costs[j], states_[j] == State::open ? 1 : 0,
                 states_[j] == State::closed ? 0 : 1, true,
                 j >= program.sites || opened_[j] != 0 ? 1 : 0);
    if (j < program.sites && states_[j] != State::closed) add_term(j, 1);
  }
  end_row(static_cast<double>(program.objective.min_k),
          static_cast<double>(program.objective.max_k));
  program.nearest ? add_levels() : add_shares();
  if (start == nullptr) integer_program.start.clear();
}

void Formulation::admit(const Solution& start) {
  for (const Id j : start.plan.sites) opened_[j] = 1;
  for (Id j = 0; j < program_.sites; ++j) {
    if (states_[j] == (opened_[j] != 0 ? State::closed : State::open))
      states_[j] = State::undecided;
  }
  const PairRule rule = program_.task.pair_rule();
  Pairs wider;
  shares_.clear();
  std::size_t part = 0;
  for (Id i = 0; i < pairs_.clients(); ++i) {
    std::vector<std::tuple<double, Id, double>> list;  // cost, site, share
    for (Index at = pairs_.starts[i]; at < pairs_.starts[i + 1]; ++at)
      list.emplace_back(pairs_.costs[at], pairs_.sites[at], 0);
    const auto use = [&](Id site, double cost, double share) {
      const auto known = std::find_if(list.begin(), list.end(),
                                      [&](const auto& pair) { return std::get<1>(pair) == site; });
      std::get<2>(known != list.end() ? *known : list.emplace_back(cost, site, 0)) = share;
    };
    const Id point = program_.points[i];
    const Id label = start.assignment.labels[point];
    const std::size_t first = part;
    const auto serve = [&](Id center, double distance, double share) {
      use(start.site_of(center), rule.served(point, start.site_of(center), distance), share);
    };
    for (; part < start.shares.size() && start.shares[part].point == point; ++part)
      serve(start.shares[part].center, start.share_distances[part], start.shares[part].share);
    if (label < 0) use(program_.leaving(), rule.left_out(point), 1);
    if (label >= 0 && part == first) serve(label, start.assignment.distances[point], 1);
    std::sort(list.begin(), list.end());
    for (const auto& [cost, site, share] : list) {
      wider.add(site, cost);
      shares_.push_back(share);
    }
    wider.end_client();
  }
  pairs_ = std::move(wider);
}

int Formulation::add_variable(double cost, double lower, double upper, bool whole, double start) {
  integer_program.costs.push_back(cost * scale_);
  integer_program.lower.push_back(lower);
  integer_program.upper.push_back(upper);
  integer_program.whole.push_back(whole ? 1 : 0);
  integer_program.start.push_back(start);
  return static_cast<int>(integer_program.costs.size() - 1);
}

void Formulation::add_term(int variable, double value) {
  if (value == 0) return;
  integer_program.variables.push_back(variable);
  integer_program.values.push_back(value);
}

void Formulation::end_row(double lower, double upper) {
  integer_program.row_starts.push_back(static_cast<int>(integer_program.values.size()));
  integer_program.row_lower.push_back(lower);
  integer_program.row_upper.push_back(upper);
}

/// A client that pays at least some cost has an open site at that cost, or pays more.
void Formulation::add_levels() {
  for (Id i = 0; i < pairs_.clients(); ++i) {
    const Index end = pairs_.starts[i + 1];
    integer_program.offset += scale_ * pairs_.costs[pairs_.starts[i]];
    bool served = false;
    int pays_this = -1;
    for (Index at = pairs_.starts[i]; at < end;) {
      const double cost = pairs_.costs[at];
      for (; at < end && pairs_.costs[at] == cost; ++at) {
        add_term(pairs_.sites[at], 1);
        served = served || integer_program.start[pairs_.sites[at]] == 1;
      }
      const int pays_more =
          at < end ? add_variable(pairs_.costs[at] - cost, 0, 1, false, served ? 0 : 1) : -1;
      if (pays_more >= 0) add_term(pays_more, 1);
      if (pays_this >= 0) add_term(pays_this, -1);
      end_row(pays_this >= 0 ? 0 : 1, INFINITY);
      pays_this = pays_more;
    }
  }
}

void Formulation::add_shares() {
  const auto first = static_cast<int>(integer_program.costs.size());
  for (Id i = 0; i < pairs_.clients(); ++i) {
    for (Index at = pairs_.starts[i]; at < pairs_.starts[i + 1]; ++at) {
      const bool whole =
          pairs_.sites[at] == program_.leaving() || program_.terms.allocator() == Allocator::whole;
      add_term(add_variable(pairs_.costs[at], 0, 1, whole, shares_[at]), 1);
    }
    end_row(1, 1);
  }
  for (int at = 0; at < pairs_.size(); ++at) {
    if (states_[pairs_.sites[at]] == State::open) continue;
    add_term(first + at, 1);
    add_term(pairs_.sites[at], -1);
    end_row(-INFINITY, 0);
  }
  add_loads(first);
}

/// Loads are in units near a mean client, since the solver's tolerances are absolute. A power of
/// two keeps whole numbers recognisable.
void Formulation::add_loads(int first_share) {
  const auto unit_of = [&](double total) {
    return total > 0 ? std::exp2(std::floor(std::log2(total / pairs_.clients()))) : 1;
  };
  std::vector<std::vector<std::pair<int, double>>> terms(states_.size());
  for (Id i = 0; i < pairs_.clients(); ++i) {
    for (Index at = pairs_.starts[i]; at < pairs_.starts[i + 1]; ++at)
      terms[pairs_.sites[at]].emplace_back(first_share + at,
                                           program_.sizes_at(pairs_.sites[at])[i]);
  }
  const double demand = program_.served.most;
  const auto range_of = [&](Id j) {
    if (j == program_.leaving()) return LoadRange{0, program_.task.leaving.budget};
    return LoadRange{program_.terms.range(j).least, program_.terms.range(j).most};
  };
  for (Id j = 0; j <= program_.leaving(); ++j) {
    const double unit = unit_of(j == program_.leaving() ? program_.task.total_weight : demand);
    const auto add_side = [&](double limit, double lower, double upper) {
      for (const auto& [variable, size] : terms[j]) add_term(variable, size / unit);
      add_term(j, -limit / unit);
      end_row(lower, upper);
    };
    if (states_[j] != State::closed && range_of(j).most < INFINITY)
      add_side(range_of(j).most, -INFINITY, 0);
    if (states_[j] != State::closed && range_of(j).least > 0)
      add_side(range_of(j).least, 0, INFINITY);
  }
  for (Id j = 0; j < program_.sites; ++j)
    add_term(j, std::min(range_of(j).most, demand) / unit_of(demand));
  end_row(program_.served.least / unit_of(demand), INFINITY);
}

Proposal Formulation::proposal_of(const std::vector<double>& solution, Workspace& workspace) const {
  Proposal proposal{0, {}, {}};
  std::vector<char> opened(states_.size());
  for (Id j = 0; j < size_of(states_); ++j) {
    opened[j] = solution[j] > 0.5 ? 1 : 0;
    if (opened[j] != 0 && j < program_.sites) proposal.sites.push_back(j);
  }
  if (program_.nearest) return proposal;
  std::vector<Flow> taken;
  for (Id i = 0; i < pairs_.clients(); ++i) {
    for (Index at = pairs_.starts[i]; at < pairs_.starts[i + 1]; ++at) {
      if (solution[states_.size() + at] > 0.5) taken.push_back({i, pairs_.sites[at], 1});
    }
  }
  return complete(program_, pairs_, opened, taken, std::move(proposal), workspace);
}

}  // namespace mwcore::detail::branching
