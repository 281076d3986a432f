#include "solvers/limits/choices.hpp"

#include <array>

namespace mwcore::detail::limits {
namespace {

constexpr Index kTableNumbers = 16384;  // of a block of points, so that they stay in the cache
constexpr Index kMostBlockPoints = 256;
constexpr double kChoiceWork = 2;  // nominal cycles for a point and a center
constexpr double kPointWork = 30;

/// Puts the cost for a unit of weight in place of each distance: the tariff's, or what a breach
/// costs if it is out of reach.
void price_pairs(const Terms& terms, const Centers& centers, const Allocation& allocation,
                 const Selection& run, double* table) {
  const Id* points = &allocation.points[run.first];
  std::array<double, kMostBlockPoints> rates;
  for (Index i = 0; i < run.count; ++i)
    rates[i] =
        terms.breach_cost() * allocation.shares[run.first + i] / allocation.weights[run.first + i];
  const bool charged = terms.task().tariff.applies();
  for (Id j = 0; j < size_of(centers); ++j) {
    double* row = table + j * padded(run.count);
    terms.bar_pairs(points, run.count, centers[j].site, row);
    for (Index i = 0; i < run.count; ++i) {
      if (row[i] > terms.reach()) {
        row[i] = rates[i] * terms.pair_violation(row[i]);
      } else if (charged) {
        row[i] = terms.unit_cost(points[i], centers[j].site, row[i]);
      }
    }
  }
}

/// Fills the rows from `first` on, and calls done(point, its distance to a center as a function).
template <class Done>
void fill_choices(Context& context, const Ground& ground, const Centers& centers,
                  const std::vector<double>& prices, int first, Allocation& allocation,
                  const Done& done) {
  const Terms& terms = ground.terms();
  const Index k = allocation.k();
  const int rows = allocation.choices - first;
  allocation.centers.resize(allocation.at(allocation.choices, 0));
  allocation.costs.resize(allocation.centers.size());
  const Index length = std::min(padded(1 + kTableNumbers / k), kMostBlockPoints);
  const auto fill = [&](const Selection& run, int thread) {
    if (terms.cutoff.passed()) return;
    Workspace& workspace = context.workspace(thread);
    const Index stride = padded(run.count);
    double* table = workspace.table.reserve(k * stride);
    ground.distances(centers.data(), size_of(centers),
                     {&allocation.points[run.first], 0, run.count}, table, stride, workspace);
    if (allocation.nowhere >= 0)
      std::copy_n(&allocation.leaving_prices[run.first], run.count,
                  table + allocation.nowhere * stride);
    for (Index j = 0; j < k; ++j)
      std::fill(table + j * stride + run.count, table + (j + 1) * stride, 0);
    std::array<Id, kMostChoices * kMostBlockPoints> best;
    const double* weights = &allocation.weights[run.first];
    if (terms.forbids_pairs() || terms.task().tariff.applies())
      price_pairs(terms, centers, allocation, run, table);
    kernels().best_choices({table, weights, &allocation.demands[run.first], prices.data(), stride,
                            static_cast<int>(k)},
                           rows, best.data());
    for (int row = 0; row < rows; ++row) {
      const Index at = allocation.at(first + row, static_cast<Id>(run.first));
      for (Index i = 0; i < run.count; ++i) {
        const Id j = best[row * stride + i];
        allocation.centers[at + i] = j;
        allocation.costs[at + i] = weights[i] * table[j * stride + i];
      }
    }
    for (Index i = 0; i < run.count; ++i)
      done(static_cast<Id>(run.first + i),
           [&](Id j) { return weights[i] * table[j * stride + i]; });
    workspace.spend(static_cast<double>(run.count) *
                    (kPointWork + kChoiceWork * static_cast<double>(k)));
  };
  context.for_runs(allocation.count(), length, context.cost_of(allocation.count(), 2 * k), fill);
  terms.cutoff.check();
}

}  // namespace

void list_choices(Context& context, const Ground& ground, const Centers& centers, int choices,
                  Allocation& allocation) {
  Allocation& a = allocation;
  a.choices = std::min(choices, a.k());
  a.paid.resize(a.count());
  fill_choices(context, ground, centers, a.prices, 0, a, [&](Id i, const auto& cost_at) {
    const auto ensure = [&](Id center, int row) {
      for (int choice = 0; choice < a.choices; ++choice) {
        if (a.centers[a.at(choice, i)] == center) return;
      }
      a.centers[a.at(row, i)] = center;
      a.costs[a.at(row, i)] = cost_at(center);
    };
    if (a.nowhere >= 0) ensure(a.nowhere, a.choices - 2);
    if (a.labels[i] < 0) return a.take(0, i);
    a.paid[i] = cost_at(a.labels[i]);
    ensure(a.labels[i], a.choices - 1);
  });
}

void add_choice(Context& context, const Ground& ground, const Centers& centers,
                const std::vector<char>& barred, Allocation& allocation) {
  std::vector<double> prices = allocation.prices;
  for (Id j = 0; j < allocation.k(); ++j) {
    if (barred[j] != 0) prices[j] = std::numeric_limits<double>::max();
  }
  fill_choices(context, ground, centers, prices, allocation.choices++, allocation,
               [](Id, const auto&) {});
}

}  // namespace mwcore::detail::limits
