#include "methods/choose_k.hpp"

#include <cmath>
#include <functional>
#include <limits>

#include "clusters/descent.hpp"
#include "clusters/seeding.hpp"
#include "clusters/survey.hpp"

namespace mwcore::detail {
namespace {

constexpr double kPrior = 10;  // points' worth of the common spread in each cluster's own

/// The length, per point, of a code for the points' offsets, their labels and the centers:
///   sum_j [m_j n log s_j + n f_j / s_j - m_j log(m_j / m)] + k (n + 2) / 2 log m
/// where cluster j has m_j points, the cost f_j and the spread s_j. With weights, m is the
/// effective count (sum w)^2 / sum w^2, so that a change of unit only adds a constant.
class Criterion {
 public:
  explicit Criterion(const Partition& partition)
      : n_(partition.rows().n - (partition.metric().traits().flat ? 0 : 1)) {
    const Rows& rows = partition.rows();
    double squares = 0;
    for (Index i = 0; i < rows.count; ++i) {
      total_ += weight_of(rows, i);
      squares += weight_of(rows, i) * weight_of(rows, i);
    }
    m_ = std::max(total_ * total_ / squares, std::min(20.0, static_cast<double>(rows.count)));
  }

  /// Beyond it, clusters are too small to say anything about their spread.
  [[nodiscard]] Index largest_k() const { return std::max<Index>(1, static_cast<Index>(m_ / 2.5)); }

  double operator()(const Partition& partition) const {
    // A fitted center hugs its own points, so each cluster is charged one common offset more.
    const double k = partition.size() - partition.fixed();
    const double common = partition.cost() / total_ / std::max(1 - k / m_, 0.1);
    if (common == 0) return -std::numeric_limits<double>::infinity();
    double length = k * (n_ + 2) / 2 * std::log(m_) / m_;
    for (const Cluster& cluster : partition.clusters) {
      double share = 0;
      for (const Id member : cluster.members) share += weight_of(partition.rows(), member) / total_;
      if (share == 0) continue;
      const double cost = cluster.cost / total_ * m_ + common;
      const double spread = (cost + kPrior * common) / (share * m_ + kPrior);
      length += share * (n_ * std::log(spread) - std::log(share)) + n_ * cost / spread / m_;
    }
    return length;
  }

 private:
  double n_;
  double total_ = 0;
  double m_ = 0;
};

/// Partitions with more and more centers, or fewer and fewer, of which it keeps the best.
class Ladder {
 public:
  Ladder(Partition& best, std::function<double(const Partition&)> score, Random& random)
      : best_(best),
        rung_(best),
        score_(std::move(score)),
        best_score_(score_(best)),
        random_(random) {}

  [[nodiscard]] Index k() const { return rung_.size(); }
  [[nodiscard]] Index best_k() const { return best_.size(); }
  [[nodiscard]] double best_score() const { return best_score_; }
  void return_to_best() { rung_ = best_; }

  /// False if there is no higher rung.
  bool climb(Index step, Index limit) {
    const Index from = k();
    if (from >= limit || rung_.context().must_stop()) return false;
    grow(rung_, std::min(from + step, limit), random_);
    judge();
    return k() > from;
  }

  /// Closes the center that is missed least. False if none is left to close.
  bool descend() {
    if (k() <= std::max<Index>(rung_.fixed(), 1) || rung_.context().must_stop()) return false;
    const Id spare =
        ranked(rung_, rung_.fixed(), [](const Cluster& cluster) { return -cluster.loss; })[0];
    Matrix centers(k() - 1, rung_.rows().n);
    centers.topRows(spare) = rung_.centers.topRows(spare);
    centers.bottomRows(k() - 1 - spare) = rung_.centers.bottomRows(k() - 1 - spare);
    rung_ = surveyed(rung_.context(), rung_.rows(), centers, rung_.fixed());
    judge();
    return true;
  }

 private:
  void judge() {
    Relocator(rung_, {std::nullopt, k()}, random_).rebalance();
    rung_.context().report(rung_.cost(), k());
    const double score = score_(rung_);
    if (score >= best_score_) return;
    best_score_ = score;
    best_ = rung_;
  }

  Partition& best_;
  Partition rung_;
  std::function<double(const Partition&)> score_;
  double best_score_;
  Random& random_;
};

}  // namespace

void choose_k_by_penalty(Partition& partition, const Goal& goal, Random& random) {
  Ladder ladder(partition, [&](const Partition& rung) { return goal.score(rung); }, random);
  // The cost need not be convex in k, so the climb goes well past the best rung.
  while (ladder.k() < 2 * ladder.best_k() + 8 &&
         goal.penalty.value_or(0) * static_cast<double>(ladder.k() + 1) < ladder.best_score() &&
         ladder.climb(1 + ladder.k() / 4, goal.k)) {
  }
  Relocator(partition, goal, random).rebalance();
}

void choose_k_by_criterion(Partition& partition, Index max_k, Index rows, Random& random) {
  const Index distinct = partition.rows().count;
  if (distinct <= 10 && rows >= 3 * distinct) {  // a few places, each seen again and again
    grow(partition, max_k, random);
    return;
  }
  const Criterion criterion(partition);
  const Index limit = std::min(max_k, partition.fixed() + criterion.largest_k());
  Ladder ladder(partition, criterion, random);
  // Until k nears the true number, many separate clusters look like one even spread.
  while (ladder.k() < std::max<Index>(2 * ladder.best_k(), 200) &&
         ladder.climb(1 + ladder.k() / 5, limit)) {
  }
  // Then one center at a time, from just above the best rung until it has long been passed.
  for (Index found = 0; found != ladder.best_k();) {
    found = ladder.best_k();
    ladder.return_to_best();
    ladder.climb(2 + found / 5, limit);
    while (ladder.k() > ladder.best_k() - 3 && ladder.descend()) {
    }
  }
}

}  // namespace mwcore::detail
