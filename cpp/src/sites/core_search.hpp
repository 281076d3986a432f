// Openings, closings and swaps among the sites of a core. A move costs only its near pairs.
#pragma once

#include "sites/core.hpp"

namespace mwcore::detail {

/// Sites are numbered as in the core. A point with no open site in its horizon costs that horizon.
class CoreSearch {
 public:
  CoreSearch(Context& context, std::vector<const Column*> columns, const Vector& horizons,
             const Openings& openings);

  [[nodiscard]] const std::vector<Id>& open_sites() const { return open_; }
  /// Without the price of the fixed centers.
  [[nodiscard]] double value() const { return value_; }
  /// The mean rise in cost when one site closes.
  [[nodiscard]] double mean_loss() const;
  [[nodiscard]] double work() const { return work_; }

  void reopen(const std::vector<Id>& sites);

  /// Opens every site that has a share, then closes those with the least loss and share.
  void round(const std::vector<double>& shares, Random& random);

  /// Proposes a move for each site. One that raises the value by r is made with the probability
  /// exp(-r / temperature). Returns the number made.
  Index sweep(double temperature, Random& random);

 private:
  struct Pair {
    double cost;
    Id site;
  };

  bool try_opening(Id site, double allowance);
  bool try_closing(Id site, double allowance);
  void open(Id site);
  void close(Id site);
  void replace(Id point, const Service& service);
  [[nodiscard]] double closing_change(Id site) const {
    return loss_[site + 1] - columns_[site]->opening_cost;
  }

  Context& context_;
  std::vector<const Column*> columns_;
  const Vector& horizons_;
  Openings openings_;
  std::vector<std::vector<Pair>> rows_;  // each point's sites, the cheapest first
  std::vector<Service> service_;
  std::vector<Id> open_;
  std::vector<Id> position_;  // among the open ones, or -1
  // By site + 1, so that "no site" has a place too.
  std::vector<double> loss_;
  std::vector<double> regained_;  // of the loss, by the site under trial
  std::vector<Id> touched_;
  Id spare_ = -1;  // an open site of little loss
  double value_ = 0;
  double work_ = 0;
};

}  // namespace mwcore::detail
