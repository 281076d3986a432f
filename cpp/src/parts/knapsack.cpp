#include "parts/knapsack.hpp"

namespace mwcore::detail {

namespace {

constexpr double kMostKnapsackSteps = 3e4;  // packings looked at; a relaxation stands in beyond
constexpr double kRankingWork = 40;         // nominal cycles for an item
constexpr double kKnapsackStepWork = 10;

}  // namespace

double Knapsack::solve(const LoadRange& range, bool whole, Workspace& workspace) {
  const auto useless = [&](const Item& item) {
    return (item.profit <= 0 && (range.least <= 0 || item.size == 0)) ||
           (whole && item.size > range.most);
  };
  items.erase(std::remove_if(items.begin(), items.end(), useless), items.end());
  Packing paying{};
  Packing all{};
  for (Item& item : items) {
    item.taken = item.profit > 0 ? 1 : 0;
    paying.load += item.taken * item.size;
    paying.profit += item.taken * item.profit;
    all.load += item.size;
  }
  price_ = steps_ = 0;
  if (range.excess(paying.load) == 0) return paying.profit;
  if (range.most < 0 || all.load < range.least) return -INFINITY;
  double profit = 0;
  if (paying.load > range.most) {
    profit = pack(range, whole);
  } else {  // the items that stay out are packed instead
    for (Item& item : items) item.profit = -item.profit;
    profit = pack({all.load - range.most, all.load - range.least}, whole);
    for (Item& item : items) {
      item.profit = -item.profit;
      item.taken = 1 - item.taken;
      profit += item.profit;
    }
    price_ = -price_;
  }
  workspace.spend(kRankingWork * static_cast<double>(items.size()) + kKnapsackStepWork * steps_);
  return profit;
}

/// Quickselect. Puts first the items of the best rates that fit, and returns their load.
double Knapsack::find_cut(double most) {
  Item* first = items.data();
  Item* last = first + items.size();
  double load = 0;
  // Without branches, since the comparisons cannot be foreseen.
  const auto partition = [&](Item* from, double& total, const auto& comes_first) {
    for (Item* item = from; item != last; ++item) {
      const Item moved = *item;
      const bool wins = comes_first(moved.rate);
      *item = *from;
      *from = moved;
      from += static_cast<Index>(wins);
      total += static_cast<double>(wins) * moved.size;
    }
    return from;
  };
  while (first != last) {
    const double pivot = first[(last - first) / 2].rate;
    double total = load;
    Item* middle = partition(first, total, [&](double rate) { return rate > pivot; });
    if (total > most) {
      last = middle;
    } else if (middle != first) {
      first = middle;
      load = total;
    } else {
      middle = partition(first, total, [&](double rate) { return rate == pivot; });
      for (; first != middle && load + first->size <= most; ++first) load += first->size;
      if (first != middle) break;
    }
  }
  if (first == items.data() + items.size()) load -= (--first)->size;  // all fit, by rounding
  cut_ = static_cast<Id>(first - items.data());
  return load;
}

/// Where the upper side binds.
double Knapsack::pack(const LoadRange& range, bool whole) {
  for (Item& item : items) item.rate = item.profit / item.size;
  Packing start{find_cut(range.most), 0, -1};
  Item* const first = &items[cut_];
  for (Id at = 0; at < size_of(items); ++at) {
    items[at].taken = at < cut_ ? 1 : 0;
    start.profit += items[at].taken * items[at].profit;
  }
  price_ = std::max(first->rate, 0.0);
  double bound = start.profit + price_ * (range.most - start.load);
  if (!whole) {
    if (first->rate >= 0) first->taken = std::min(1.0, (range.most - start.load) / first->size);
    return bound;
  }
  if (exchange({-INFINITY, range.most}, start, bound))
    bound = std::clamp(forgone_, best_.profit, std::max(bound, best_.profit));
  if (best_.load < range.least && exchange(range, start, bound))
    bound = std::clamp(forgone_, best_.profit, std::max(bound, best_.profit));
  for (Id at = best_.change; at >= 0; at = changes_[at].before)
    items[changes_[at].item].taken = changes_[at].item < cut_ ? 0 : 1;
  return bound;
}

/// Finds the best packing, unless it returns false. None is worth more than `bound`.
bool Knapsack::exchange(const LoadRange& range, const Packing& start, double bound) {
  const double relaxed = start.profit + price_ * (range.most - start.load);
  best_ = {start.load, start.load >= range.least ? start.profit : -INFINITY, -1};
  const auto worth_changing = [&](Id at) {
    const Item& item = items[at];
    return item.size > 0 && (item.profit > 0 || range.least > 0) &&
           promises(relaxed - std::abs(item.profit - price_ * item.size));
  };
  forgone_ = -INFINITY;
  inside_.clear();
  outside_.clear();
  for (Id at = 0; at < size_of(items); ++at) {
    if (worth_changing(at)) (at < cut_ ? inside_ : outside_).push_back(at);
  }
  // Those nearest to the cut come last.
  std::sort(inside_.begin(), inside_.end(),
            [&](Id a, Id b) { return items[a].rate > items[b].rate; });
  std::sort(outside_.begin(), outside_.end(),
            [&](Id a, Id b) { return items[a].rate < items[b].rate; });
  packings_.assign(1, start);
  changes_.clear();
  while (!packings_.empty() && !(inside_.empty() && outside_.empty()) && promises(bound)) {
    if (steps_ > kMostKnapsackSteps) return false;
    const bool adds = inside_.empty() ||
                      (!outside_.empty() && packings_[packings_.size() / 2].load <= range.most);
    std::vector<Id>& side = adds ? outside_ : inside_;
    const Id item = side.back();
    side.pop_back();
    if (!worth_changing(item)) continue;
    branch_on(item, range, outside_.empty() ? 0 : std::max(items[outside_.back()].rate, 0.0),
              inside_.empty() ? INFINITY : items[inside_.back()].rate);
  }
  return true;
}

/// Whether packings of this bound are worth pursuing.
bool Knapsack::promises(double bound) {
  if (bound > best_.profit + tolerance) return true;
  forgone_ = std::max(forgone_, bound);
  return false;
}

/// Keeps a packing that is the best so far, or could become so at this rate for its room.
void Knapsack::admit(Packing packing, Id changed, const LoadRange& range, double rate) {
  const double room = range.most - packing.load;
  const bool wins = room >= 0 && packing.load >= range.least && packing.profit > best_.profit;
  if (!wins && !promises(packing.profit + room * rate)) return;
  if (changed >= 0) {
    changes_.push_back({changed, packing.change});
    packing.change = static_cast<Id>(changes_.size() - 1);
  }
  if (wins) best_ = packing;
  if (!merged_.empty() && merged_.back().load == packing.load) merged_.pop_back();
  merged_.push_back(packing);
}

/// Merges the packings with their changed copies. The items still to come add at most `rate_in` for
/// a unit of load, and take away at least `rate_out`.
void Knapsack::branch_on(Id item, const LoadRange& range, double rate_in, double rate_out) {
  const double sign = item < cut_ ? -1 : 1;
  const double size = sign * items[item].size;
  const double profit = sign * items[item].profit;
  const std::size_t count = packings_.size();
  merged_.clear();
  Packing last{-INFINITY, -INFINITY, -1};
  for (std::size_t same = 0, other = 0; same < count || other < count;) {
    const bool changed =
        same == count || (other < count && packings_[other].load + size < packings_[same].load);
    Packing next = packings_[changed ? other++ : same++];
    if (changed) next = {next.load + size, next.profit + profit, next.change};
    // A lighter packing that is worth as much is better, unless there is a lower side.
    if (next.profit <= last.profit && (range.least <= 0 || next.load == last.load)) continue;
    last = next;
    admit(next, changed ? item : -1, range, next.load <= range.most ? rate_in : rate_out);
  }
  steps_ += 2 * static_cast<double>(count);
  packings_.swap(merged_);
}

}  // namespace mwcore::detail
