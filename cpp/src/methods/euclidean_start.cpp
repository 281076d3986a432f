#include "methods/euclidean_start.hpp"

#include <utility>

#include "clusters/descent.hpp"
#include "clusters/relocation.hpp"
#include "clusters/seeding.hpp"
#include "clusters/survey.hpp"

namespace mwcore::detail {
namespace {

Matrix euclidean_centers(const Partition& like, Random& random) {
  const std::unique_ptr<Metric> l2 = make_metric("l2", like.rows().n, Smoothing::any);
  Context context(*l2, like.context().control(), like.context().threads());
  Partition partition =
      surveyed(context, like.rows(), like.centers.topRows(std::max(like.fixed(), 1)), like.fixed());
  grow(partition, like.size(), random);
  Relocator(partition, {std::nullopt, like.size()}, random).rebalance();
  return partition.centers;
}

}  // namespace

void try_euclidean_start(Partition& partition, Random& random) {
  Context& context = partition.context();
  const Shape shape = partition.metric().traits().shape;
  if (partition.rows().n <= 3 || shape == Shape::round || shape == Shape::separable) return;
  if (partition.size() < partition.fixed() + 2 || context.must_stop()) return;
  Partition rival =
      surveyed(context, partition.rows(), euclidean_centers(partition, random), partition.fixed());
  grow(rival, partition.size(), random);
  for (Partition* start : {&partition, &rival}) settle(*start, {1e-3, 5});
  if (rival.size() == partition.size() && rival.cost() < partition.cost())
    partition = std::move(rival);
}

}  // namespace mwcore::detail
