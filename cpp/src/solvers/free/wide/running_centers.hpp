// Centers that follow their points one by one. A distance d is at most (r + d^2 / r) / 2 for any
// r > 0, and equals it at r = d. So with a fixed r for each point, the best center is the mean of
// the points under the pulls w / r, and sums tell its cost. Renewing r makes that Weiszfeld's
// iteration. Under cosine the cost is w d^2 / 2 as it stands, and a point's pull is w.
#pragma once

#include <vector>

#include "geometry/metric.hpp"

namespace mwcore::detail {

/// Places and lengths are in the frame's coordinates. Threads may work on different centers.
class RunningCenters {
 public:
  /// A point's pull counts for at most this share of a center's, lest a rule divide by nothing.
  static constexpr float kMostShare = 0.9F;

  /// Room for `slots` centers, all closed. One more, `none()`, stays closed.
  RunningCenters(const Metric& metric, const Frame& frame, Index slots);
  RunningCenters(const RunningCenters&) = delete;
  RunningCenters& operator=(const RunningCenters&) = delete;

  [[nodiscard]] Id none() const { return static_cast<Id>(states_.size()) - 1; }
  [[nodiscard]] bool squared() const { return squared_; }
  [[nodiscard]] bool is_open(Id j) const { return quantized_[j].square < INFINITY; }
  /// A closed center is infinitely far from every point.
  [[nodiscard]] const Quantized* quantized() const { return quantized_.data(); }
  [[nodiscard]] auto place(Id j) const { return places_.row(j); }

  struct State {
    Index members = 0;
    double weight = 0;
    double pull = 0;
    double constant = 0;  // the part of the cost that does not depend on the center
    // As of the last relocation.
    double cost = 0;
    double give = 0;    // a point of pull u draws the center this times u of the way to itself
    double spread = 0;  // the harmonic mean of the distances
    float travel = 0;   // the length of all its moves so far
    bool fixed = false;
    bool stale = false;  // its sums have changed since
  };
  [[nodiscard]] const State& operator[](Id j) const { return states_[j]; }

  /// Without any points.
  void open(Id j, const Eigen::RowVectorXd& place, bool fixed, Workspace& workspace);
  void close(Id j);
  /// Until its next relocation.
  void move(Id j, const Eigen::RowVectorXd& place, Workspace& workspace);

  /// Changes a point's r in center j, where 0 stands for not being a member.
  void update(Id j, const Quantized& point, double weight, double old_r, double new_r,
              Workspace& workspace);

  /// To the mean of its points, and ahead of it by its momentum.
  void relocate(Id j, Workspace& workspace);
  /// Sets the momentum to this share of the mean's advance since the last call.
  void set_momentum(Id j, double share);

 private:
  void quantize(Id j, Workspace& workspace);
  /// Returns the length that it had, under cosine.
  double retract(double* place) const;

  Frame frame_;
  bool squared_;
  std::vector<double> zeros_;
  Matrix sums_;  // of pull * point
  Matrix means_;
  Matrix last_means_;
  Matrix momenta_;
  Matrix places_;
  std::vector<State> states_;
  std::vector<Digit> digits_;
  std::vector<Quantized> quantized_;
};

}  // namespace mwcore::detail
