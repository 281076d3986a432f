// The default method, in the stages that docs/methods.md describes. Each has a file of its name.
#include "search/search.hpp"

#include "search/finish.hpp"
#include "search/improve.hpp"
#include "search/start.hpp"

namespace mwcore::detail {

Solution run(Context& context, const Task& task, const Search& method, Random& random) {
  Start start(context, task, method.effort, random);  // sample, seed, choose k
  improve(start.partition, start.objective, start.sample, method.effort, random);
  return finish(std::move(start.partition), task, start.objective, start.sample, method.effort,
                random);
}

}  // namespace mwcore::detail
