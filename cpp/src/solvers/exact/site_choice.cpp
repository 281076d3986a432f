#include "solvers/exact/site_choice.hpp"

namespace mwcore::detail::branching {
namespace {

constexpr int kMostPriceCuts = 8;          // the price only speeds the search up
constexpr Index kMostChoiceSteps = 4000;   // beyond, the bound at that price stands in
constexpr Index kMostReversedSites = 300;  // each takes a choice of its own
constexpr double kSumRounding = 1e-12;
constexpr double kRankWork = 25;  // nominal cycles for a site
constexpr double kChoiceStepWork = 50;

}  // namespace

/// Depth first, through the sites by their gain with a price on their range.
class SiteChoice::Search {
 public:
  /// `priced` less `charge` is at least the gain of any choice that will do.
  Search(SiteChoice& choice, const Vector& gains, const Vector& priced, double charge)
      : choice_(choice),
        sites_(choice.undecided_),
        gains_(gains),
        priced_(priced),
        charge_(charge),
        sums_(sites_.size() + 1),
        widest_(sites_.size() + 1),
        passed_(choice.program_.sites) {
    std::sort(sites_.begin(), sites_.end(), [&](Id a, Id b) {
      return std::pair(priced[a], gains[a]) > std::pair(priced[b], gains[b]);
    });
    for (Index at = 0; at < size_of(sites_); ++at) {
      sums_[at + 1] = sums_[at] + priced[sites_[at]];
      paying_ += priced[sites_[at]] > 0 ? 1 : 0;
    }
    for (Index at = size_of(sites_); at-- > 0;)
      widest_[at] = std::max(widest_[at + 1], choice.program_.ranges[sites_[at]].most);
  }

  /// Marks the best choice found as opened.
  double run(Workspace& workspace) {
    extend(0, choice_.open_range_, 0, 0);
    workspace.spend(kChoiceStepWork * static_cast<double>(steps_));
    const bool ended = steps_ < kMostChoiceSteps;
    if (!ended && best_ == -INFINITY)
      best_sites_.assign(sites_.begin(), sites_.begin() + choice_.count_);
    for (const Id j : sites_) choice_.opened_[j] = 0;
    for (const Id j : best_sites_) choice_.opened_[j] = 1;
    return ended ? best_ : best_of_rest(0) - charge_;
  }

 private:
  [[nodiscard]] double best_of_rest(Index first) const {
    const Index more =
        std::clamp(std::max<Index>(paying_ - first, 0), choice_.least_ - size_of(chosen_),
                   choice_.most_ - size_of(chosen_));
    return first + more <= size_of(sites_) ? sums_[first + more] - sums_[first] : -INFINITY;
  }

  void extend(Index first, LoadRange range, double gain,
              double priced) {  // NOLINT(misc-no-recursion)
    const Program& program = choice_.program_;
    const Index count = size_of(chosen_);
    if (range.least > program.served.most) return;
    if (count >= choice_.least_ && choice_.holds_demand(range) && gain > best_) {
      best_ = gain;
      best_sites_ = chosen_;
    }
    Index at = first;
    for (; count < choice_.most_ && at < size_of(sites_); ++at) {
      const Id j = sites_[at];
      if (passed_[program.kinds[j]] == 0) {  // or a better site of its kind has been passed over
        const auto room =
            static_cast<double>(std::min(choice_.most_ - count, size_of(sites_) - at));
        if (++steps_ >= kMostChoiceSteps || !(priced + best_of_rest(at) - charge_ > best_) ||
            range.most + room * widest_[at] < program.served.least)
          break;
        LoadRange wider = range;
        wider += program.ranges[j];
        chosen_.push_back(j);
        extend(at + 1, wider, gain + gains_[j], priced + priced_[j]);
        chosen_.pop_back();
      }
      ++passed_[program.kinds[j]];
    }
    while (at-- > first) --passed_[program.kinds[sites_[at]]];
  }

  SiteChoice& choice_;
  std::vector<Id>& sites_;
  const Vector& gains_;
  const Vector& priced_;
  double charge_;
  std::vector<double> sums_;    // of the priced gains before each position
  std::vector<double> widest_;  // capacity from each position on
  std::vector<Id> passed_;      // by kind
  Index paying_ = 0;
  Index steps_ = 0;
  std::vector<Id> chosen_;
  std::vector<Id> best_sites_;
  double best_ = -INFINITY;
};

SiteChoice::SiteChoice(const Program& program, const States& states)
    : program_(program), opened_(states.size()) {
  for (Id j = 0; j < size_of(states); ++j) {
    if (states[j] == State::undecided) undecided_.push_back(j);
    if (states[j] != State::open) continue;
    open_.push_back(j);
    opened_[j] = 1;
    if (j < program.sites) open_range_ += program.ranges[j];
  }
  for (const Id j : undecided_) alike_ = alike_ && program.kinds[j] == program.kinds[undecided_[0]];
  narrow_counts();
}

bool SiteChoice::holds_demand(const LoadRange& range) const {
  return range.least <= program_.served.most && range.most >= program_.served.least;
}

void SiteChoice::narrow_counts() {
  std::vector<double> least;
  std::vector<double> most;
  for (const Id j : undecided_) {
    least.push_back(program_.ranges[j].least);
    most.push_back(program_.ranges[j].most);
  }
  if (!alike_) std::sort(least.begin(), least.end());
  if (!alike_) std::sort(most.begin(), most.end(), std::greater<>());
  const Objective more = program_.objective.beside(size_of(open_) - kOutlets);
  least_ = Objective::kUnlimited;
  most_ = -1;
  LoadRange range = open_range_;
  for (Index count = 0; count <= std::min(more.max_k, size_of(most)); ++count) {
    if (count > 0) range += {least[count - 1], most[count - 1]};
    if (count < more.min_k || !holds_demand(range)) continue;
    least_ = std::min(least_, count);
    most_ = count;
  }
}

/// Puts the best first, whatever their ranges, and returns their number.
Index SiteChoice::rank(const Vector& gains) {
  Index paying = 0;
  for (const Id j : undecided_) paying += gains[j] > 0 ? 1 : 0;
  const Index count = std::clamp(paying, least_, most_);
  std::nth_element(undecided_.begin(), undecided_.begin() + count, undecided_.end(),
                   [&](Id a, Id b) { return gains[a] > gains[b]; });
  return count;
}

LoadRange SiteChoice::range_of_first(Index count) const {
  LoadRange range = open_range_;
  for (Index at = 0; at < count; ++at) range += program_.ranges[undecided_[at]];
  return range;
}

double SiteChoice::choose(const Vector& gains, Workspace& workspace) {
  if (least_ > most_) return -INFINITY;
  workspace.spend(kRankWork * static_cast<double>(undecided_.size()));
  count_ = rank(gains);
  total_ = 0;
  for (const Id j : open_) total_ += gains[j];
  const LoadRange range = alike_ ? LoadRange{} : range_of_first(count_);
  by_rank_ = holds_demand(range);
  if (!by_rank_) return total_ += choose_uneven(gains, range, workspace);
  last_gain_ = INFINITY;
  next_gain_ = count_ < size_of(undecided_) ? gains[undecided_[count_]] : -INFINITY;
  for (Index at = 0; at < size_of(undecided_); ++at) opened_[undecided_[at]] = at < count_ ? 1 : 0;
  for (Index at = 0; at < count_; ++at) {
    total_ += gains[undecided_[at]];
    last_gain_ = std::min(last_gain_, gains[undecided_[at]]);
  }
  return total_;
}

/// The knapsack alone. Nothing if its answer breaks another rule.
std::optional<double> SiteChoice::pack(const Vector& gains, const Vector& sizes, double need,
                                       Workspace& workspace) {
  knapsack_.items.clear();
  for (const Id j : undecided_) {
    opened_[j] = 0;
    if (gains[j] > -INFINITY) knapsack_.items.push_back({j, gains[j], sizes[j]});
  }
  const double gain = knapsack_.solve({need * (1 - kSumRounding), INFINITY}, true, workspace);
  LoadRange range = open_range_;
  count_ = 0;
  for (const Knapsack::Item& item : knapsack_.items) {
    if (item.taken == 0) continue;
    opened_[item.id] = 1;
    range += program_.ranges[item.id];
    ++count_;
  }
  if (count_ < least_ || count_ > most_ || !holds_demand(range)) return std::nullopt;
  return gain;
}

/// The side that has `failed` reads sum of sizes >= need. Its price is where the lines of a choice
/// that falls short and of one that does not cross.
double SiteChoice::choose_uneven(const Vector& gains, const LoadRange& failed,
                                 Workspace& workspace) {
  const bool lacks_room = failed.most < program_.served.least;
  const double need = lacks_room ? program_.served.least - open_range_.most
                                 : open_range_.least - program_.served.most;
  Vector sizes = Vector::Zero(gains.size());
  for (const Id j : undecided_)
    sizes[j] = lacks_room ? std::min(program_.ranges[j].most, need) : -program_.ranges[j].least;
  if (const std::optional<double> gain =
          lacks_room && least_ < most_ ? pack(gains, sizes, need, workspace) : std::nullopt)
    return *gain;
  struct Line {
    double gain = 0;
    double surplus = 0;
  };
  const auto line_of = [&](const Vector& ranking) {
    workspace.spend(kRankWork * static_cast<double>(undecided_.size()));
    Line line{0, -need};
    count_ = rank(ranking);
    for (Index at = 0; at < count_; ++at)
      line = {line.gain + gains[undecided_[at]], line.surplus + sizes[undecided_[at]]};
    return line;
  };
  Line low = line_of(gains);
  Line high = line_of(sizes);
  double price = 0;
  Vector priced = gains;
  for (int cut = 0; cut < kMostPriceCuts && high.surplus > low.surplus; ++cut) {
    const double next = (low.gain - high.gain) / (high.surplus - low.surplus);
    if (next == price || !(next >= 0 && next < INFINITY)) break;
    price = next;
    priced = gains + price * sizes;
    const Line line = line_of(priced);
    (line.surplus < 0 ? low : high) = line;
  }
  return Search(*this, gains, priced, price * need).run(workspace);
}

double SiteChoice::threshold() const {
  return count_ > least_ ? std::max(next_gain_, 0.0) : next_gain_;
}

double SiteChoice::loss_of_reversal(Id site, const Vector& gains, Workspace& workspace) const {
  if (alike_ || size_of(undecided_) > kMostReversedSites) {
    if (!by_rank_) return 0;
    if (opened_[site] != 0) return gains[site] - threshold();
    return (count_ < most_ ? std::min(last_gain_, 0.0) : last_gain_) - gains[site];
  }
  States states(opened_.size(), State::closed);
  for (const Id j : open_) states[j] = State::open;
  for (const Id j : undecided_) states[j] = State::undecided;
  states[site] = opened_[site] != 0 ? State::closed : State::open;
  return std::max(0.0, total_ - SiteChoice(program_, states).choose(gains, workspace));
}

}  // namespace mwcore::detail::branching
