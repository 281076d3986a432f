// The sites that gain most together. Their number has to be in range, and their ranges have to hold
// the demand, which is a knapsack (Cornuejols, Sridharan and Thizy, EJOR 50, 1991).
#pragma once

#include "parts/knapsack.hpp"
#include "solvers/exact/program.hpp"

namespace mwcore::detail::branching {

class SiteChoice {
 public:
  SiteChoice(const Program& program, const States& states);

  /// An upper bound on the sum of the open sites' gains; minus infinity if no choice will do.
  double choose(const Vector& gains, Workspace& workspace);

  /// Of the last choice, for each site and outlet.
  [[nodiscard]] const std::vector<char>& opened() const { return opened_; }
  [[nodiscard]] const std::vector<Id>& undecided() const { return undecided_; }

  /// At least this much of that sum is lost if an undecided site goes the other way.
  [[nodiscard]] double loss_of_reversal(Id site, const Vector& gains, Workspace& workspace) const;
  /// Where ranges are alike, the losses |gain - threshold| of several reversals add up.
  [[nodiscard]] double threshold() const;

 private:
  class Search;

  void narrow_counts();
  Index rank(const Vector& gains);
  [[nodiscard]] LoadRange range_of_first(Index count) const;
  [[nodiscard]] bool holds_demand(const LoadRange& range) const;
  std::optional<double> pack(const Vector& gains, const Vector& sizes, double need,
                             Workspace& workspace);
  double choose_uneven(const Vector& gains, const LoadRange& failed, Workspace& workspace);

  const Program& program_;
  std::vector<Id> open_;
  std::vector<Id> undecided_;  // the chosen ones first
  LoadRange open_range_{0, 0};
  bool alike_ = true;
  // How many of the undecided may open.
  Index least_ = 0;
  Index most_ = 0;
  Knapsack knapsack_;

  // Of the last choice.
  std::vector<char> opened_;
  bool by_rank_ = true;  // the best gains happened to hold the demand
  double total_ = 0;
  Index count_ = 0;
  double last_gain_ = 0;  // of the chosen
  double next_gain_ = 0;
};

}  // namespace mwcore::detail::branching
