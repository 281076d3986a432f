// What a task allows a center to serve.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "geometry/cloud.hpp"

namespace mwcore::detail {

/// By these shares a load or a distance may pass its limit: ten times 0.1 must fit into 1.
constexpr double kLoadRounding = 1e-10;
constexpr double kReachRounding = 1e-12;

/// One for each point, unless they are `sharing` points, which may then need several each.
inline Index most_free_centers(Index points, bool sharing) {
  constexpr Index kMostSharingCenters = 10000;
  return sharing ? std::max(points, kMostSharingCenters) : points;
}

struct LoadRange {
  double least = 0;
  double most = INFINITY;

  [[nodiscard]] LoadRange with_rounding() const {
    return {least * (1 - kLoadRounding), most * (1 + kLoadRounding)};
  }
  /// How far a load is above the range; negative if it is below.
  [[nodiscard]] double excess(double load) const { return load - std::clamp(load, least, most); }
  /// The same, but 0 where that is only rounding.
  [[nodiscard]] double breach(double load) const { return with_rounding().excess(load); }
  void operator+=(const LoadRange& other) { *this = {least + other.least, most + other.most}; }
  bool operator==(const LoadRange& other) const {
    return least == other.least && most == other.most;
  }
};

/// A budget that still lets points of no weight go.
constexpr double kLeastBudget = std::numeric_limits<double>::min();

/// How points may go unserved.
struct Leaving {
  /// The weight that may be left out: none, so much, or any.
  double budget = 0;
  /// A unit of weight that is left out costs its own price, if there are any, plus the common one.
  const double* prices = nullptr;
  double price = 0;

  static Leaving at(double price) { return {INFINITY, nullptr, price}; }
  [[nodiscard]] bool allowed() const { return budget > 0; }
  /// Whether the prices alone decide. Solvers take no other kind.
  [[nodiscard]] bool priced() const { return std::isinf(budget); }
  [[nodiscard]] double room() const { return budget * (1 + kLoadRounding); }
  [[nodiscard]] double price_of(Index point) const {
    return price + (prices != nullptr ? prices[point] : 0);
  }
};

struct Limits {
  const double* demands = nullptr;  // null: all 1
  /// By site, or for free centers by their number. The last stands for all later ones.
  std::vector<LoadRange> ranges{LoadRange{}};
  bool split = false;
  double max_distance = INFINITY;

  [[nodiscard]] double demand(Index point) const { return demands != nullptr ? demands[point] : 1; }
  [[nodiscard]] const LoadRange& range(Index site) const {
    return ranges[std::min(site, size_of(ranges) - 1)];
  }
  [[nodiscard]] bool has_least() const {
    return std::any_of(ranges.begin(), ranges.end(),
                       [](const LoadRange& range) { return range.least > 0; });
  }
  [[nodiscard]] bool bounds_loads() const {
    return ranges.size() > 1 || !(ranges[0] == LoadRange{});
  }
};

}  // namespace mwcore::detail
