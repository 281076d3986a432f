#include "bounds/columns.hpp"

namespace mwcore::detail {

namespace {

constexpr Index kGainParts = 8;      // of a pass; each keeps a number for each site
constexpr double kColumnWork = 400;  // nominal cycles for a point, in a pass over kept columns

}  // namespace

SiteColumns::SiteColumns(Context& context, const PairCosts& costs, Vector horizons, bool read_all)
    : context_(context),
      costs_(costs),
      horizons_(std::move(horizons)),
      columns_(costs.sites()),
      known_(columns_.size(), static_cast<char>(read_all)),
      complete_(read_all) {
  if (!read_all) return;
  const Index sites = costs.sites();
  std::vector<std::vector<std::pair<Id, double>>> rows(horizons_.size());
  std::vector<Vector> buffers(context.threads(), Vector(sites));
  context.for_each(horizons_.size(), static_cast<double>(horizons_.size() * sites),
                   [&](Index i, int thread) {
                     Vector& row = buffers[thread];
                     costs.from_point(static_cast<Id>(i), row.data(), context.workspace(thread));
                     const double horizon = horizons_[i];
                     for (Id site = 0; site < sites; ++site) {
                       if (row[site] < horizon) rows[i].emplace_back(site, row[site]);
                     }
                   });
  for (Id i = 0; i < size_of(rows); ++i) {
    for (const auto& [site, cost] : std::exchange(rows[i], {})) columns_[site].add(i, cost);
  }
  for (Id site = 0; site < sites; ++site)
    columns_[site].opening_cost = costs.set().opening_cost(site);
}

Column SiteColumns::read(Id site, const Vector& horizons, Workspace& workspace) const {
  double* costs = workspace.table.reserve(horizons.size());
  costs_.to_site(site, {nullptr, 0, horizons.size()}, costs, workspace);
  Column column{{}, {}, costs_.set().opening_cost(site)};
  for (Id i = 0; i < horizons.size(); ++i) {
    if (costs[i] < horizons[i]) column.add(i, costs[i]);
  }
  return column;
}

std::vector<const Column*> SiteColumns::columns(const std::vector<Id>& sites) {
  std::vector<const Column*> found(sites.size());
  const double work = complete_ ? 0 : context_.cost_of(horizons_.size(), size_of(sites));
  context_.for_each(size_of(sites), work, [&](Index j, int thread) {
    found[j] = &columns_[sites[j]];
    if (std::exchange(known_[sites[j]], 1) == 0)
      columns_[sites[j]] = read(sites[j], horizons_, context_.workspace(thread));
  });
  return found;
}

Vector SiteColumns::net_gains(const Vector& multipliers, const Limits& limits) const {
  const Index sites = costs_.sites();
  const Index count = multipliers.size();
  Vector gains = Vector::Constant(sites, INFINITY);
  if (limits.bounds_loads()) {
    context_.for_each(sites, context_.cost_of(count, 2 * sites), [&](Index site, int thread) {
      if (context_.out_of_time()) return;
      const Column column = read(static_cast<Id>(site), multipliers, context_.workspace(thread));
      gains[site] = column.net_gain(multipliers, limits, site, context_.workspace(thread));
    });
  } else if (complete_) {
    context_.for_each(sites, kColumnWork * static_cast<double>(count), [&](Index site, int thread) {
      gains[site] = columns_[site].net_gain(multipliers);
      context_.workspace(thread).spend(2 * static_cast<double>(columns_[site].points.size()));
    });
  } else {
    Eigen::MatrixXd parts = Eigen::MatrixXd::Zero(sites, kGainParts);
    context_.for_each(kGainParts, static_cast<double>(count * sites), [&](Index part, int thread) {
      Vector row(sites);
      for (Index i = count * part / kGainParts;
           i < count * (part + 1) / kGainParts && !context_.out_of_time(); ++i) {
        costs_.from_point(static_cast<Id>(i), row.data(), context_.workspace(thread));
        parts.col(part).array() += (multipliers[i] - row.array()).max(0.0);
      }
    });
    if (!context_.out_of_time()) gains = parts.rowwise().sum();
    if (costs_.set().opening_costs.size() > 0) gains -= costs_.set().opening_costs;
  }
  return gains;
}

std::vector<Service> SiteColumns::service(const std::vector<Id>& sites) const {
  std::vector<Service> all(costs_.points(), {INFINITY, INFINITY});
  std::vector<double> costs(all.size());
  for (const Id site : sites) {
    costs_.to_site(site, {nullptr, 0, size_of(all)}, costs.data(), context_.workspace());
    for (Index i = 0; i < size_of(all); ++i) all[i].offer(site, costs[i]);
  }
  return all;
}

}  // namespace mwcore::detail
