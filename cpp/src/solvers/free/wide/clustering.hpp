// Quantized points among running centers. A point knows the few centers that are nearest to it, and
// is looked at again when they have moved enough to matter. It changes center by Hartigan's rule,
// which allows for the point's own pull on both: in many dimensions that pull is as large as the
// differences between its distances, and Lloyd's rule gets stuck on it.
#pragma once

#include <array>
#include <vector>

#include "solvers/free/wide/quantized_points.hpp"
#include "solvers/free/wide/running_centers.hpp"

namespace mwcore::detail {

struct Member {
  /// Its own center, the runner-up, and the next few.
  std::array<Id, kListed> list;
  float r = 0;  // see RunningCenters; 0 before it has a center
  // As of its last visit.
  float distance = 0;
  float detour = 0;  // to the runner-up, once that has followed it
  float margin = 0;  // by which its own center won
  float travel = 0;  // of those two centers
};

class Clustering {
 public:
  /// `start` is in the frame's coordinates, with the `fixed` centers first. Borrows the points.
  Clustering(Context& context, const QuantizedPoints& points, const Matrix& start, Index fixed,
             Index slots);

  [[nodiscard]] Context& context() const { return context_; }
  [[nodiscard]] const QuantizedPoints& points() const { return points_; }
  [[nodiscard]] const RunningCenters& centers() const { return centers_; }
  [[nodiscard]] const Member& member(Index i) const { return members_[i]; }
  [[nodiscard]] std::vector<Id> open_centers() const;
  [[nodiscard]] Matrix places() const;
  [[nodiscard]] double cost() const;
  /// As a share of the mean distance.
  [[nodiscard]] double mean_margin() const;
  /// What a unit of weight costs at this length.
  [[nodiscard]] double cost_at(double length) const {
    return centers_.squared() ? length * length / 2 : length;
  }
  /// For each slot, its points in the order of their numbers.
  [[nodiscard]] std::vector<std::vector<Id>> clusters() const;
  /// The number of points that have joined or left a slot so far.
  [[nodiscard]] Index turnover(Id j) const { return turnover_[j]; }

  /// A cluster's center, and a new one, go to these places.
  struct Division {
    Id center;
    Eigen::RowVectorXd stays;
    Eigen::RowVectorXd opens;
  };
  /// Both of these let the points follow.
  void divide(const std::vector<Division>& divisions);
  void close(const std::vector<Id>& ids);

  /// Visits every point, which brings all the members' figures up to date.
  void visit_all();
  /// Visits the points that may have changed sides. Now and then it renews the lists instead.
  void visit_doubtful();
  /// Sends each center ahead of its mean by up to this share of the mean's last advance.
  void push_ahead(double momentum);

  /// Whether 16 bits are too few: the points lie far closer to their centers than to the origin.
  [[nodiscard]] bool blunt() const;

 private:
  enum class Look { doubtful, listed, newcomers, all };
  struct Change {
    Id point;
    Id from;
    float old_r;
  };
  struct alignas(64) Run {
    std::vector<Change> changes;
    Index visits = 0;
  };
  struct alignas(64) Scratch {
    std::vector<Id> ids;
    std::vector<Quantized> points;
    std::vector<Candidate> candidates;
    Buffer<Digit> digits;
  };
  using Squares = std::array<float, kListed>;

  void pass(Look look, Index stages, const std::vector<Id>& rivals = {});
  [[nodiscard]] Index stages_for(Index visits) const;
  void visit_run(Look look, Index run, Run& outcome, int thread);
  [[nodiscard]] bool doubtful(const Member& member) const;
  void enlist(Member& member, Squares& squares, const Candidate* candidates) const;
  void choose(Member& member, double weight, Squares& squares) const;
  [[nodiscard]] float radius_for(const Member& member, const Quantized& point) const;
  void visit(Id i, const Quantized& point, Look look, const Candidate* candidates, Run& outcome);
  Index count_changes();
  void apply_changes();
  void relocate_all();
  void renew_lists(Index stages);
  [[nodiscard]] bool lists_are_old() const;
  [[nodiscard]] bool homeless() const;
  [[nodiscard]] double visit_work(Index rivals) const;

  Context& context_;
  const QuantizedPoints& points_;
  RunningCenters centers_;
  std::vector<Member> members_;
  std::vector<Index> turnover_;
  std::vector<Id> rival_ids_;  // the centers that this pass compares every point with
  std::vector<Quantized> rivals_;
  std::vector<Run> runs_;  // of one batch
  std::vector<Scratch> scratch_;
  float reach_;       // a point is doubtful if its margin is under this share of the travel since
  Index visits_ = 0;  // in the last pass
  Index moves_ = 0;
  double renewed_at_ = 0;  // the context's work
};

}  // namespace mwcore::detail
