#include "sites/places.hpp"

#include "search/search.hpp"
#include "sites/place_costs.hpp"

namespace mwcore::detail {

SiteChoice search_places(Context& context, const Task& task, const SiteSet& set,
                         const Search& method, Random& random) {
  Objective objective = task.objective();
  if (std::holds_alternative<ChosenK>(task.count))
    objective = Objective(GivenK{std::min(run(context, task, Search{0}, random).k(), set.size())});
  const PlaceCosts costs(context.metric(), task.rows, set);
  return search_sites(
      context, {costs, task.rows.weights, set.opening_costs, objective, set.fixed, set.start},
      method.effort, 1, random);
}

}  // namespace mwcore::detail
