// The default method, in the stages that docs/methods.md describes. Each has a file of its name.
#include "search/search.hpp"

#include "search/choose_k.hpp"
#include "search/finish.hpp"
#include "search/improve.hpp"
#include "search/sample.hpp"
#include "search/seed.hpp"

namespace mwcore::detail {

Solution run(Context& context, const Task& task, const Search& method, Random& random) {
  const Sampler sampler(context, task, method.effort, random);
  Sample sample = sampler.draw();
  Partition partition = seed(context, task, sample, random);
  Objective objective = choose_k(partition, task, sample, random);
  while (sampler.too_small(sample, partition)) {
    sample = sampler.draw_for(partition);
    partition = seed(context, task, sample, random);
    objective = choose_k(partition, task, sample, random);
  }
  improve(partition, objective, sample, method.effort, random);
  return finish(std::move(partition), task, objective, sample, method.effort, random);
}

}  // namespace mwcore::detail
