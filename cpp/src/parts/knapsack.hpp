// The knapsack problem with a lower side too: the most profit from a load within a range. Whole
// items are packed by dynamic programming outwards from the item that the relaxation cuts (D.
// Pisinger, Operations Research 45, 1997).
#pragma once

#include "model/limits.hpp"

namespace mwcore::detail {

class Knapsack {
 public:
  struct Item {
    Id id;
    double profit;
    double size;
    double taken = 0;  // its share in the best load found
    double rate = 0;
  };
  std::vector<Item> items;
  /// Whole items are packed only to within this much of the bound.
  double tolerance = 0;

  /// An upper bound on the profit, or minus infinity if no load fits. It is within the tolerance
  /// unless `whole` items need too many steps. Items of no use are dropped, and the others
  /// reordered.
  double solve(const LoadRange& range, bool whole, Workspace& workspace);

  /// What a unit of load was worth if items may be cut: negative where the lower side binds.
  [[nodiscard]] double price() const { return price_; }

 private:
  /// The items before the cut one, with some changes.
  struct Packing {
    double load;
    double profit;
    Id change;  // the last, or -1
  };
  struct Change {
    Id item;
    Id before;
  };

  double find_cut(double most);
  double pack(const LoadRange& range, bool whole);
  bool exchange(const LoadRange& range, const Packing& start, double bound);
  bool promises(double bound);
  void admit(Packing packing, Id changed, const LoadRange& range, double rate);
  void branch_on(Id item, const LoadRange& range, double rate_in, double rate_out);

  double price_ = 0;
  double steps_ = 0;
  Id cut_ = 0;
  Packing best_{};
  double forgone_ = 0;  // no packing that was given up could be worth more
  std::vector<Id> inside_;
  std::vector<Id> outside_;
  std::vector<Packing> packings_;  // by load
  std::vector<Packing> merged_;
  std::vector<Change> changes_;
};

}  // namespace mwcore::detail
