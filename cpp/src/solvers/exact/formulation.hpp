// A node as an integer program. Where each client takes its nearest site, a variable for each of
// its distinct costs says whether it pays more (S. Elloumi, J. Combinatorial Optimization 19,
// 2010). Otherwise there is one for each pair.
#pragma once

#include "solvers/exact/integer_program.hpp"
#include "solvers/exact/node.hpp"

namespace mwcore::detail::branching {

class Formulation {
 public:
  /// The node is widened to hold the `start`, if there is one. Costs are multiplied by `scale`.
  Formulation(const Program& program, const Node& node, const Solution* start, double scale);

  IntegerProgram integer_program;
  [[nodiscard]] Proposal proposal_of(const std::vector<double>& solution,
                                     Workspace& workspace) const;

 private:
  void admit(const Solution& start);
  int add_variable(double cost, double lower, double upper, bool whole, double start);
  void add_term(int variable, double value);
  void end_row(double lower, double upper);
  void add_levels();
  void add_shares();
  void add_loads(int first_share);

  const Program& program_;
  double scale_;
  Pairs pairs_;
  States states_;
  // In the start.
  std::vector<char> opened_;
  std::vector<double> shares_;  // by pair
};

}  // namespace mwcore::detail::branching
