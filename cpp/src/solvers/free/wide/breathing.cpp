#include "solvers/free/wide/breathing.hpp"

#include <cmath>

#include "solvers/free/partition/long_descent.hpp"

namespace mwcore::detail {
namespace {

/// The momentum is t / (t + delay), up to a limit.
constexpr double kWideMomentumDelay = 2;
constexpr double kMostWideMomentum = 0.8;

// A round of growth divides one cluster in so many, and more while they gain this share of the mean
// before them.
constexpr Index kDividedOneIn = 8;
constexpr double kShareOfMeanGain = 0.5;

constexpr StoppingRule kAfterGrowth{1e-3, 1};
constexpr StoppingRule kInBreath{1e-5, 3};

/// A member is remote beyond this many spreads; in many dimensions few of a cluster's own are.
constexpr double kRemoteSpreads = 1.5;

}  // namespace

bool descend(Clustering& clustering, const StoppingRule& rule, Index least_passes,
             const std::function<void()>& after_pass) {
  std::vector<double> costs{clustering.cost()};
  double streak = 0;  // passes since the momentum last had to be dropped
  bool settled = false;
  for (Index pass = 0; pass < rule.max_iterations && !settled; ++pass) {
    if (clustering.context().must_stop()) break;
    clustering.push_ahead(std::min(kMostWideMomentum, streak / (streak + kWideMomentumDelay)));
    clustering.visit_doubtful();
    streak = clustering.cost() < costs.back() ? streak + 1 : 0;
    costs.push_back(clustering.cost());
    settled = gain_to_come(costs, least_passes) <= rule.tolerance * costs.back();
    if (after_pass) after_pass();
  }
  clustering.push_ahead(0);
  return settled;
}

void Breathing::grow(const Cutoff& cutoff) {
  for (Index size = size_of(clustering_.open_centers()); size < k_ && !cutoff.passed();) {
    std::vector<Id> order = divisions_.plan(clustering_.open_centers(), random_);
    if (order.empty()) return;
    Index count = 0;
    for (double taken = 0; count < std::min(k_ - size, size_of(order)); ++count) {
      const double gain = divisions_.gain(order[count]);
      if (count > size / kDividedOneIn &&
          gain * static_cast<double>(count) < kShareOfMeanGain * taken)
        break;
      taken += gain;
    }
    order.resize(count);
    clustering_.divide(divisions_.take(order));
    settle(kAfterGrowth);
    size += count;
  }
}

bool Breathing::breathe(const std::vector<Id>& hosts, Index least) {
  if (hosts.empty()) return false;
  std::vector<Id> order = divisions_.plan(hosts, random_);
  const std::vector<Closure> cheapest = closures();
  const Index most =
      std::min({size_of(order), size_of(cheapest), clustering_.centers().none() - k_});
  Index count = 0;
  while (count < most && (count < least || divisions_.gain(order[count]) > cheapest[count].loss))
    ++count;
  if (count == 0) return false;
  order.resize(count);
  clustering_.divide(divisions_.take(order));
  settle(kInBreath);
  shrink();
  settle(kInBreath);
  return true;
}

double Breathing::worth_of_division() {
  std::vector<double> shares;
  for (const Id j : divisions_.plan(clustering_.open_centers(), random_))
    shares.push_back(divisions_.gain(j) / clustering_.centers()[j].cost);
  std::sort(shares.begin(), shares.end());
  const double share = shares.empty() ? 0 : shares[shares.size() / 2];
  return clustering_.centers().squared() ? 1 - std::sqrt(1 - std::min(share, 1.0)) : share;
}

std::vector<Id> Breathing::with_remote_points(double least) const {
  const std::vector<Closure> cheapest = closures();
  std::vector<Id> ids = clustering_.open_centers();
  if (cheapest.empty()) return {};
  if (clustering_.centers()[cheapest[0].center].members == 0) return ids;
  std::vector<double> savings(clustering_.centers().none() + 1);
  std::vector<double> distances(savings.size());
  for (const bool measured : {false, true}) {
    for (Index i = 0; i < clustering_.points().size(); ++i) {
      const Member& member = clustering_.member(i);
      const Id j = member.list[0];
      const double weight = clustering_.points().weight(i);
      if (!measured) distances[j] += weight * member.distance;
      const double spread = distances[j] / clustering_.centers()[j].weight;
      if (measured && member.distance > kRemoteSpreads * spread)
        savings[j] += weight * (clustering_.cost_at(member.distance) - clustering_.cost_at(spread));
    }
  }
  const auto ordinary = [&](Id j) { return savings[j] <= std::max(cheapest[0].loss, least); };
  ids.erase(std::remove_if(ids.begin(), ids.end(), ordinary), ids.end());
  return ids;
}

std::vector<Breathing::Closure> Breathing::closures() const {
  const RunningCenters& centers = clustering_.centers();
  const std::vector<std::vector<Id>> clusters = clustering_.clusters();
  std::vector<Closure> all;
  std::vector<double> votes(centers.none() + 1);
  for (const Id j : clustering_.open_centers()) {
    if (centers[j].fixed) continue;
    Closure closure{0, j, centers.none()};
    for (const Id i : clusters[j]) {
      const Member& member = clustering_.member(i);
      const double weight = clustering_.points().weight(i);
      closure.loss +=
          weight * (clustering_.cost_at(member.detour) - clustering_.cost_at(member.distance));
      votes[member.list[1]] += weight;
      if (votes[member.list[1]] > votes[closure.heir]) closure.heir = member.list[1];
    }
    for (const Id i : clusters[j]) votes[clustering_.member(i).list[1]] = 0;
    if (centers.is_open(closure.heir) &&
        centers[j].give > 0) {  // or the two merge, as in Ward's method
      const double square = (centers.place(j) - centers.place(closure.heir)).squaredNorm();
      closure.loss =
          std::min(closure.loss, square / 2 / (centers[j].give + centers[closure.heir].give));
    }
    all.push_back(closure);
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const Closure& a, const Closure& b) { return a.loss < b.loss; });
  return all;
}

/// A loss holds only while the heir stays open.
void Breathing::shrink() {
  enum class Fate : char { undecided, heir, closed };
  for (Index size = size_of(clustering_.open_centers()); size > k_;) {
    const Id none = clustering_.centers().none();
    std::vector<Fate> fates(none + 1, Fate::undecided);
    std::vector<Id> closed;
    for (const Closure& closure : closures()) {
      if (size == k_) break;
      if (fates[closure.center] != Fate::undecided || fates[closure.heir] == Fate::closed) continue;
      fates[closure.center] = Fate::closed;
      fates[closure.heir] = Fate::heir;
      closed.push_back(closure.center);
      --size;
    }
    clustering_.close(closed);
  }
}

void Breathing::settle(const StoppingRule& rule) {
  descend(clustering_, rule);
  clustering_.visit_all();
}

}  // namespace mwcore::detail
