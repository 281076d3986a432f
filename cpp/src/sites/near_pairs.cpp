#include "sites/near_pairs.hpp"

#include <array>

namespace mwcore::detail {
namespace {

/// A better solution seldom serves a point from farther than its fourth site in this one.
constexpr int kHorizonRank = 4;
/// All the pairs are kept if there are at most so many for each point. Otherwise the gains are read
/// from the source, and only the columns asked for are kept.
constexpr Index kMostPairsPerPoint = 400;
constexpr Index kParts = 8;  // of a pass; each keeps a number for each site

}  // namespace

NearPairs::NearPairs(const OpenSites& around)
    : context_(around.context()),
      problem_(around.problem()),
      columns_(problem_.costs.sites()),
      known_(columns_.size()) {
  for (Id site = 0; site < size_of(columns_); ++site)
    columns_[site].opening_cost = problem_.opening_cost(site);
  find_horizons(around);
  if (kHorizonRank * size_of(columns_) <=
      kMostPairsPerPoint * std::max<Index>(around.k(), kHorizonRank))
    read_all();
}

void NearPairs::find_horizons(const OpenSites& around) {
  const Index count = problem_.costs.points();
  horizons_.resize(count);
  context_.for_runs(
      count, 64, 8 * static_cast<double>(count * around.k()),
      [&](const Selection& run, int thread) {
        using Ranks = std::array<double, kHorizonRank>;
        std::vector<Ranks> nearest(run.count);
        for (Ranks& ranks : nearest) ranks.fill(INFINITY);
        std::vector<double> costs(run.count);
        for (Index j = 0; j < around.k(); ++j) {
          problem_.costs.to_site(around.sites()[j], run, costs.data(), context_.workspace(thread));
          for (Index at = 0; at < run.count; ++at) {
            double cost = costs[at];
            if (cost >= nearest[at].back()) continue;
            for (double& rank : nearest[at]) {
              const double kept = std::min(rank, cost);
              if (j >= size_of(problem_.fixed))
                cost = std::max(rank, cost);  // a fixed site fills all ranks
              rank = kept;
            }
          }
        }
        for (Index at = 0; at < run.count; ++at) {
          const double weight = problem_.weight(run.first + at);
          horizons_[run.first + at] =
              weight > 0 ? std::min(weight * nearest[at].back(), around.unserved_cost()) : 0;
        }
      });
}

void NearPairs::read_all() {
  const Index sites = size_of(columns_);
  std::vector<std::vector<std::pair<Id, double>>> rows(horizons_.size());
  std::vector<Vector> buffers(context_.threads(), Vector(sites));
  context_.for_each(
      horizons_.size(), static_cast<double>(horizons_.size() * sites), [&](Index i, int thread) {
        Vector& row = buffers[thread];
        problem_.costs.from_point(static_cast<Id>(i), row.data(), context_.workspace(thread));
        const double weight = problem_.weight(i);
        const double horizon = horizons_[i];
        for (Id site = 0; site < sites; ++site) {
          if (weight * row[site] < horizon) rows[i].emplace_back(site, weight * row[site]);
        }
      });
  for (Id i = 0; i < size_of(rows); ++i) {
    for (const auto& [site, cost] : std::exchange(rows[i], {})) {
      columns_[site].points.push_back(i);
      columns_[site].costs.push_back(cost);
    }
  }
  complete_ = true;
}

std::vector<const Column*> NearPairs::columns(const std::vector<Id>& sites) {
  const Index count = horizons_.size();
  std::vector<const Column*> found(sites.size());
  context_.for_each(size_of(sites), complete_ ? 0 : static_cast<double>(count * size_of(sites)),
                    [&](Index j, int thread) {
                      Column& column = columns_[sites[j]];
                      found[j] = &column;
                      if (complete_ || std::exchange(known_[sites[j]], 1) != 0) return;
                      std::vector<double> costs(count);
                      problem_.costs.to_site(sites[j], {nullptr, 0, count}, costs.data(),
                                             context_.workspace(thread));
                      for (Id i = 0; i < count; ++i) {
                        if (!(problem_.weight(i) * costs[i] < horizons_[i])) continue;
                        column.points.push_back(i);
                        column.costs.push_back(problem_.weight(i) * costs[i]);
                      }
                    });
  return found;
}

Vector NearPairs::net_gains(const Vector& multipliers) const {
  const Index sites = size_of(columns_);
  const Index count = horizons_.size();
  Vector gains(sites);
  if (complete_) {
    context_.for_each(
        sites, static_cast<double>(count * kMostPairsPerPoint), [&](Index site, int thread) {
          gains[site] = columns_[site].net_gain(multipliers);
          context_.workspace(thread).spend(2 * static_cast<double>(columns_[site].points.size()));
        });
  } else {
    Eigen::MatrixXd parts = Eigen::MatrixXd::Zero(sites, kParts);
    context_.for_each(kParts, static_cast<double>(count * sites), [&](Index part, int thread) {
      Vector row(sites);
      for (Index i = count * part / kParts; i < count * (part + 1) / kParts; ++i) {
        if (problem_.weight(i) == 0) continue;
        problem_.costs.from_point(static_cast<Id>(i), row.data(), context_.workspace(thread));
        parts.col(part).array() += (multipliers[i] - problem_.weight(i) * row.array()).max(0.0);
      }
    });
    gains = parts.rowwise().sum();
    if (problem_.opening_costs.size() > 0) gains -= problem_.opening_costs;
  }
  for (const Id site : problem_.fixed) gains[site] = -INFINITY;
  return gains;
}

}  // namespace mwcore::detail
