#include "driver/site_request.hpp"

#include <set>

#include "driver/money_request.hpp"
#include "geometry/refuse.hpp"
#include "parts/site_index.hpp"

namespace mwcore {

Sites::Sites(const std::string& name) : are_points_(true) {
  if (name != "points") detail::refuse("sites must be places or 'points', not '", name, "'");
}

namespace detail {
namespace {

std::vector<Id> distinct_columns(const Matrix& centers, const char* name, std::set<Id>& seen) {
  std::vector<Id> columns;
  for (const double column : centers.col(0)) {
    columns.push_back(static_cast<Id>(column));
    if (!seen.insert(columns.back()).second) refuse(name, " repeats the column ", column);
  }
  return columns;
}

SiteSet columns_as_sites(const Task& task) {
  SiteSet set;
  set.candidates.count = task.rows.n;
  std::set<Id> seen;
  set.fixed = distinct_columns(task.fixed, "fixed", seen);
  set.start = distinct_columns(task.init, "init", seen);

  return set;
}

SiteSet places_as_sites(const Task& task, const Sites& sites, Input& input, Matrix& places) {
  SiteSet set;
  set.candidates = input.rows();
  set.candidates.weights = nullptr;
  if (!sites.are_points()) {
    places = input.space().inward(sites.places(), "sites");
    set.candidates = rows_of(places);
  }
  set.leading = task.fixed;
  for (Id j = 0; j < task.fixed.rows(); ++j) set.fixed.push_back(j);
  return set;
}

void check_for_sites(const std::optional<Vector>& given, const SiteSet& set, const char* name) {
  if (!given) return;
  if (given->size() != set.candidates.count)
    refuse(name, " has ", given->size(), " values, but there are ", set.candidates.count, " sites");
  check_amounts(*given, name);
}

}  // namespace

void add_sites(Task& task, const Problem& problem, Input& input, Matrix& places) {
  if (!problem.sites && !problem.distance.precomputed()) return;
  SiteSet& set =
      task.sites.emplace(problem.sites ? places_as_sites(task, *problem.sites, input, places)
                                       : columns_as_sites(task));
  check_for_sites(problem.site_costs, set, "site_costs");
  check_for_sites(problem.closing_costs, set, "closing_costs");
  price_centers(task);  // of two sites in one place, the start takes the cheaper
  if (set.has_places() && task.init.rows() > 0)
    set.start = SiteIndex(input.context(), set).distinct(input.context(), queries_at(task.init));
}

}  // namespace detail
}  // namespace mwcore
