#include "driver/setup.hpp"

#include "driver/limit_request.hpp"
#include "driver/request.hpp"
#include "driver/site_request.hpp"

namespace mwcore::detail {

Setup::Setup(const Problem& problem, const Options& options, std::optional<Index> centers)
    : input(problem.points, problem.weights, problem.distance, options,
            std::holds_alternative<Search>(options.method) ? Smoothing::any : Smoothing::moreau),
      task(make_task({&problem, &input.space(), input.rows(), input.given(), input.total_weight()},
                     options)) {
  check_spread(input.spread());
  if (centers) task.objective = Objective::exactly(*centers);
  add_sites(task, problem, input, site_places_);
  add_limits(task, problem);
  add_goal(task, problem);
  add_money(task, priced_rows_);
  price_centers(task);
}

}  // namespace mwcore::detail
