#include "sites/core_search.hpp"

#include <cmath>

namespace mwcore::detail {
namespace {

constexpr double kRoundedShare = 0.02;  // less is the smoothing's noise
constexpr double kTrialWork = 60;       // nominal cycles
constexpr double kEntryWork = 4;
constexpr double kUpdateWork = 20;

}  // namespace

CoreSearch::CoreSearch(Context& context, std::vector<const Column*> columns, const Vector& horizons,
                       const Openings& openings)
    : context_(context),
      columns_(std::move(columns)),
      horizons_(horizons),
      openings_(openings),
      rows_(horizons.size()),
      regained_(columns_.size() + 1),
      touched_(horizons.size() + 1) {
  for (Id site = 0; site < size_of(columns_); ++site) {
    const Column& column = *columns_[site];
    for (std::size_t at = 0; at < column.points.size(); ++at)
      rows_[column.points[at]].push_back({column.costs[at], site});
  }
  for (std::vector<Pair>& row : rows_) {
    std::sort(row.begin(), row.end(), [](const Pair& a, const Pair& b) {
      return std::pair(a.cost, a.site) < std::pair(b.cost, b.site);
    });
  }
  reopen({});
}

double CoreSearch::mean_loss() const {
  double total = 0;
  for (const Service& point : service_)
    total += point.second >= 0 ? point.second_cost - point.first_cost : 0;
  return total / static_cast<double>(std::max<Index>(size_of(open_), 1));
}

void CoreSearch::reopen(const std::vector<Id>& sites) {
  open_.clear();
  position_.assign(columns_.size(), -1);
  loss_.assign(columns_.size() + 1, 0);
  service_.clear();
  for (const double horizon : horizons_) service_.push_back({horizon, horizon});
  spare_ = -1;
  for (const Id site : sites) open(site);
  // Counted afresh, since a large horizon leaves rounding in the running sums.
  value_ = 0;
  std::fill(loss_.begin(), loss_.end(), 0);
  for (const Service& point : service_) {
    value_ += point.first_cost;
    loss_[point.first + 1] += point.second_cost - point.first_cost;
  }
  for (const Id site : sites) value_ += columns_[site]->opening_cost + openings_.price;
}

void CoreSearch::round(const std::vector<double>& shares, Random& random) {
  std::vector<Id> sites;
  std::vector<double> priority(columns_.size());
  double count = 0;
  for (Id site = 0; site < size_of(shares); ++site) {
    count += shares[site];
    priority[site] = shares[site] * (1 + random.uniform());
    if (shares[site] > kRoundedShare || size_of(sites) + size_of(shares) - site <= openings_.least)
      sites.push_back(site);
  }
  reopen(sites);
  const Index wanted = std::clamp<Index>(std::lround(count), openings_.least, openings_.most);
  while (size_of(open_) > wanted) {
    close(*std::min_element(open_.begin(), open_.end(), [&](Id a, Id b) {
      return loss_[a + 1] * priority[a] < loss_[b + 1] * priority[b];
    }));
    work_ += kEntryWork * static_cast<double>(open_.size());
  }
}

Index CoreSearch::sweep(double temperature, Random& random) {
  const double first_work = work_;
  const auto count = static_cast<Id>(columns_.size());
  spare_ = -1;
  for (const Id site : open_) {
    if (spare_ < 0 || closing_change(site) < closing_change(spare_)) spare_ = site;
  }
  Index moves = 0;
  for (Id turn = 0, site = random.below(count); turn < count;
       ++turn, site = site + 1 < count ? site + 1 : 0) {
    const double allowance =
        temperature > 0 ? -temperature * std::log(1 - random.uniform()) : -1e-12 * std::abs(value_);
    moves +=
        (position_[site] < 0 ? try_opening(site, allowance) : try_closing(site, allowance)) ? 1 : 0;
  }
  context_.workspace().spend(work_ - first_work);
  return moves;
}

/// Alone, or in place of the site that is then missed least.
bool CoreSearch::try_opening(Id site, double allowance) {
  const Column& column = *columns_[site];
  double change = column.opening_cost;
  Index touched = 0;
  for (std::size_t at = 0; at < column.points.size(); ++at) {
    const Service& point = service_[column.points[at]];
    const double cost = column.costs[at];
    const double regained = std::max(0.0, point.second_cost - std::max(cost, point.first_cost));
    change += std::min(0.0, cost - point.first_cost);
    touched_[touched] = point.first;
    touched +=
        static_cast<Index>(regained_[point.first + 1] == 0) & static_cast<Index>(regained > 0);
    regained_[point.first + 1] += regained;
  }
  work_ += kTrialWork + kEntryWork * static_cast<double>(column.points.size());
  double least = size_of(open_) < openings_.most ? openings_.price : INFINITY;
  Id closed = -1;
  touched_[touched++] = spare_;
  for (Index at = 0; at < touched; ++at) {
    const Id other = touched_[at];
    const double regained = std::exchange(regained_[other + 1], 0);
    if (other < 0 || position_[other] < 0 || closing_change(other) - regained >= least) continue;
    least = closing_change(other) - regained;
    closed = other;
  }
  if (!(change + least < allowance)) return false;
  open(site);
  if (closed >= 0) close(closed);
  return true;
}

bool CoreSearch::try_closing(Id site, double allowance) {
  if (size_of(open_) <= openings_.least || !(closing_change(site) - openings_.price < allowance))
    return false;
  close(site);
  return true;
}

void CoreSearch::open(Id site) {
  position_[site] = static_cast<Id>(open_.size());
  open_.push_back(site);
  const Column& column = *columns_[site];
  value_ += column.opening_cost + openings_.price;
  for (std::size_t at = 0; at < column.points.size(); ++at) {
    Service service = service_[column.points[at]];
    if (column.costs[at] >= service.second_cost) continue;
    service.offer(site, column.costs[at]);
    replace(column.points[at], service);
  }
  work_ += kUpdateWork * static_cast<double>(column.points.size());
}

void CoreSearch::close(Id site) {
  position_[open_.back()] = position_[site];
  open_[position_[site]] = open_.back();
  open_.pop_back();
  position_[site] = -1;
  const Column& column = *columns_[site];
  value_ -= column.opening_cost + openings_.price;
  for (const Id point : column.points) {
    if (service_[point].first != site && service_[point].second != site) continue;
    Service service{horizons_[point], horizons_[point]};
    for (const Pair& pair : rows_[point]) {
      if (position_[pair.site] < 0) continue;
      service.offer(pair.site, pair.cost);
      if (service.second >= 0) break;
    }
    replace(point, service);
  }
  loss_[site + 1] = 0;
  work_ += 2 * kUpdateWork * static_cast<double>(column.points.size());
}

void CoreSearch::replace(Id point, const Service& service) {
  Service& old = service_[point];
  value_ += service.first_cost - old.first_cost;
  loss_[old.first + 1] -= old.second_cost - old.first_cost;
  loss_[service.first + 1] += service.second_cost - service.first_cost;
  old = service;
}

}  // namespace mwcore::detail
