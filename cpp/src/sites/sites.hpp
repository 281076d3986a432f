#pragma once

#include "run/task.hpp"

namespace mwcore::detail {

/// One run of the default method where centers must stand on sites. Throws Infeasible.
Solution run_on_sites(Context& context, const Task& task, const SiteSet& set, const Search& method,
                      Random& random);

}  // namespace mwcore::detail
