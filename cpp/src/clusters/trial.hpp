// What one move would do to a partition, worked out on copies of the clusters it touches.
// A trial only reads the partition, so many run at once.
#pragma once

#include <memory>
#include <vector>

#include "clusters/partition.hpp"

namespace mwcore::detail {

constexpr Id kNone = -1;

/// Closes a center, opens one, or both.
struct Move {
  Id closed = kNone;
  Id host = kNone;  // the cluster in which a center opens
  std::vector<double> site;
  double allowance = 0;  // the move is kept if it raises the cost by less than this
};

/// The new state of a cluster. The opened one has the number after the partition's last.
struct Change {
  Id id = kNone;
  std::vector<double> center;
  std::vector<Id> members;
  double cost = 0;
  Index churn = 0;
};

class alignas(64) Trial {
 public:
  /// `scale` is the size of a typical change in cost; tolerances are shares of it.
  /// True if the move should be kept.
  bool run(const Partition& partition, const Move& move, double scale, Workspace& workspace);

  [[nodiscard]] double rise() const { return rise_; }

  /// Hands over what the last run changed.
  void export_changes(std::vector<Change>& changes) const;

 private:
  /// A cluster that the trial has looked at. It is copied only when it changes.
  struct Entry : Change {
    bool copied = false;
    bool to_step = false;
    bool to_check = false;
    bool by_opened = false;  // the opened center is among its rivals
    bool by_closed = false;  // so are the closed center's neighbours
  };
  static constexpr int kMostRivals = 2 * kMostNeighbours + 2;
  using Rivals = IdList<kMostRivals>;

  void start(const Move& move);
  void dissolve(Id closed);
  void visit(Entry& entry);
  void hand_over(Entry& entry, double cost);
  [[nodiscard]] Rivals rivals_of(const Entry& entry) const;
  [[nodiscard]] bool leaves_one_idle() const;
  [[nodiscard]] const double* center_of(Id id) const;
  Entry& look_at(Id id);
  Entry& copy(Entry& entry);

  const Partition* partition_ = nullptr;
  const Move* move_ = nullptr;
  Workspace* workspace_ = nullptr;
  Id opened_ = kNone;
  double scale_ = 0;
  double rise_ = 0;
  std::vector<std::unique_ptr<Entry>> entries_;  // the first used_ of them belong to this run
  Index used_ = 0;
  std::vector<Entry*> entry_of_;  // by cluster number
  std::vector<Transfer> leaving_;
};

}  // namespace mwcore::detail
