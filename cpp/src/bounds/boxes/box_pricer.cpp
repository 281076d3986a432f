#include "bounds/boxes/box_pricer.hpp"

#include <numeric>

#include "bounds/boxes/free_terms.hpp"
#include "bounds/columns.hpp"
#include "parts/sampling.hpp"

namespace mwcore::detail {
namespace {

constexpr Index kFirstPlacesPerCenter = 8;  // points, beside the solution's centers
constexpr Index kFewestFirstPlaces = 50;
/// A new place keeps away from a better one by this share of its radius, times the smoothing's
/// root.
constexpr double kPeakSeparation = 0.5;
constexpr double kFavouredShare = 1e-3;
constexpr int kIdleRounds = 2;  // without a share, and a place is dropped

constexpr Index kPlacesKept = 300;  // however idle; they cost little, and spare finding them again

// The work of one walk, which sets the least slack.
constexpr double kWalkInPasses = 6000;    // over all the points
constexpr double kLeastWalkWork = 3e7;    // nominal cycles
constexpr double kCoarsestSlack = 0.005;  // of the value; a coarser walk would miss the peaks
constexpr double kLastWalkWork = 25;      // times as much, for the last one

/// Free places as the sites of some points.
struct PlaceColumns {
  PlaceColumns(Context& context, const FreeTerms& terms, Matrix given, const Vector& horizons)
      : places(std::move(given)),
        set{rows_of(places), {}, {}, {}, {}},
        costs(context.metric(), terms.market.points.rows(), set, terms.rule),
        columns(context, costs, horizons),
        all(places.rows()) {
    std::iota(all.begin(), all.end(), 0);
  }
  Matrix places;
  SiteSet set;
  PairCosts costs;
  SiteColumns columns;
  std::vector<Id> all;
};

/// The finite set of places over which the multipliers are found.
class Places {
 public:
  Places(Context& context, Matrix first)
      : context_(context), places_(std::move(first)), idle_(places_.rows()) {}

  [[nodiscard]] const Matrix& all() const { return places_; }

  void drop_idle(const Vector& shares) {
    Index kept = 0;
    for (Index j = 0; j < shares.size(); ++j) {
      const int idle = shares[j] > kFavouredShare ? 0 : idle_[j] + 1;
      if (idle >= kIdleRounds) continue;
      idle_[kept] = idle;
      places_.row(kept++) = places_.row(j);
    }
    places_.conservativeResize(kept, places_.cols());
    idle_.resize(kept);
  }

  void add(const Matrix& more) {
    places_.conservativeResize(places_.rows() + more.rows(), places_.cols());
    places_.bottomRows(more.rows()) = more;
    idle_.resize(places_.rows());
  }

  void add(std::vector<Peak> peaks, double separation) {
    std::stable_sort(peaks.begin(), peaks.end(),
                     [](const Peak& a, const Peak& b) { return a.gain > b.gain; });
    Matrix found(size_of(peaks), places_.cols());
    for (Index j = 0; j < found.rows(); ++j) found.row(j) = peaks[j].place;
    const Rows rows = rows_of(found);
    Cloud cloud(rows, {nullptr, 0, rows.count}, context_.workspace());
    std::vector<char> crowded(peaks.size());
    std::vector<Id> kept;
    for (Id j = 0; j < found.rows(); ++j) {
      if (crowded[j] != 0) continue;
      kept.push_back(j);
      const double near = separation * peaks[j].radius;
      cloud.each([&](const Block& block, Index first) {
        const double* distances =
            context_.metric().distances(block, found.row(j).data(), context_.workspace());
        for (int i = 0; i < block.count; ++i)
          crowded[first + i] |= static_cast<char>(distances[i] <= near);
      });
    }
    add(found(kept, Eigen::seqN(0, found.cols())));
  }

 private:
  Context& context_;
  Matrix places_;
  std::vector<int> idle_;
};

/// Turns multipliers into bounds. The boxes grow in number with the slack to the power of -n / 2.
class BoxPricer final : public Pricer {
 public:
  BoxPricer(Context& context, const Task& task, const FreeTerms& terms, Places& places,
            const Objective& openings)
      : context_(context),
        task_(task),
        terms_(terms),
        points_(terms.market.points),
        places_(places),
        openings_(openings),
        boxes_(context.metric(), points_.rows().n, context.workspace()),
        budget_(kLeastWalkWork + kWalkInPasses * context.cost_of(points_.points.rows(),
                                                                 Index{2} * boxes_.corners())) {}

  Listing list(const Relaxation& relaxation) override {
    PlaceColumns& listed = listed_.emplace(
        context_, terms_, terms_.held > 0 ? task_.with_fixed(places_.all()) : places_.all(),
        relaxation.limits());
    columns_ = listed.columns.columns(listed.all);
    Listing listing{columns_, terms_.held};
    for (const Id j : listed.all) {
      if (terms_.limits.bounds_loads())
        listing.capacities.push_back(terms_.limits.range(j).with_rounding().most);
    }
    return listing;
  }

  void price(const Relaxation& relaxation, Lagrangian& loop) override {
    const Vector shares = relaxation.shares().tail(places_.all().rows());
    Vector gains(shares.size());
    std::vector<Id> open;
    for (Id j = 0; j < gains.size(); ++j) {
      gains[j] = gain_of(terms_.held + j, relaxation.multipliers());
      if (shares[j] > kFavouredShare) open.push_back(j);
    }
    favoured = places_.all()(open, Eigen::seqN(0, points_.points.cols()));
    threshold_ = dual_value(relaxation.multipliers(), gains, openings_).threshold;
    std::vector<Peak> peaks = prove(relaxation, loop, 1);
    if (gains.size() > kPlacesKept) places_.drop_idle(shares);
    places_.add(std::move(peaks), kPeakSeparation * std::sqrt(loop.smoothing()));
  }

  /// A longer walk, if the others were coarse.
  void finish(const Relaxation& relaxation, Lagrangian& loop) {
    if (least_slack_ > loop.slack() && !loop.closed() && !context_.must_stop())
      prove(relaxation, loop, kLastWalkWork);
  }

  Matrix favoured;

 private:
  double gain_of(Index column, const Vector& multipliers) {
    return columns_[column]->net_gain(multipliers, terms_.limits, column, context_.workspace());
  }

  std::vector<Peak> prove(const Relaxation& relaxation, Lagrangian& loop, double budgets) {
    const double power = std::min(1.0, 2 / std::log2(boxes_.corners()));
    const double total_slack = std::max(loop.slack(), least_slack_ / std::pow(budgets, power));
    const double slack = total_slack / std::max(relaxation.shares().sum(), 1.0);
    const double ceiling =
        std::max(threshold_ == openings_.penalty ? threshold_ : threshold_ + slack, slack);
    const double before = context_.work();
    std::optional<Walked> walked =
        walk_boxes(context_, boxes_, terms_.market, relaxation.multipliers(), ceiling, slack,
                   budgets * budget_);
    if (!walked) return {};
    least_slack_ = std::min(total_slack * std::pow((context_.work() - before) / budget_, power),
                            kCoarsestSlack * loop.value());
    const auto centers =
        static_cast<double>(ceiling > openings_.penalty ? openings_.max_k : openings_.min_k);
    double fixed_cost = task_.objective.price_of(task_.fixed.rows());
    for (Index j = 0; j < terms_.held; ++j) fixed_cost -= gain_of(j, walked->multipliers);
    loop.offer(walked->multipliers.sum() - centers * (ceiling - openings_.penalty) + fixed_cost,
               walked->multipliers.cwiseAbs().sum() + centers * ceiling + loop.value());
    return std::move(walked->peaks);
  }

  Context& context_;
  const Task& task_;
  const FreeTerms& terms_;
  const PointSet& points_;
  Places& places_;
  Objective openings_;

  Boxes boxes_;
  double budget_;
  double least_slack_ = 0;
  double threshold_ = 0;  // the gain at which a place opens
  std::optional<PlaceColumns> listed_;
  std::vector<const Column*> columns_;
};

}  // namespace

Matrix bound_free_centers(Context& context, const Task& task, const Matrix& centers,
                          Lagrangian& loop) {
  const Objective& objective = task.objective;
  const FreeTerms terms(context, task);
  const PointSet& points = terms.market.points;
  const Index count = points.points.rows();
  const Index fixed = task.fixed.rows();
  const auto service_by = [&](const Matrix& some) {
    PlaceColumns places(context, terms, some, {});
    return places.columns.service(places.all);
  };
  Vector caps(count);
  for (Index i = 0; i < count; ++i) caps[i] = std::min(2 * loop.value(), terms.rule.ceiling(i));
  if (fixed > terms.held || objective.max_k == fixed) {
    const std::vector<Service> service = service_by(task.fixed);
    for (Index i = 0; i < count; ++i) caps[i] = std::min(caps[i], service[i].first_cost);
  }
  // More centers than points gain nothing, unless they share them, and there is at least one.
  Objective openings = objective.beside(fixed);
  openings.max_k = std::min(
      openings.max_k,
      task.limits.bounds_loads() ? most_free_centers(task.rows.count, task.limits.split) : count);
  openings.min_k = std::min(std::max<Index>(openings.min_k, 1 - fixed), openings.max_k);
  if (openings.max_k == 0) {
    loop.offer(caps.sum() + objective.price_of(fixed), loop.value());
    return {};
  }

  std::vector<Service> service = service_by(centers);
  for (Index i = 0; i < count; ++i)
    service[i].first_cost = std::min(service[i].first_cost, caps[i]);
  const bool weighs =
      terms.rule.rate > 0 || (terms.rule.leaving.allowed() && objective.penalty == 0);
  Relaxation relaxation(context, openings, service, weighs ? points.weights.data() : nullptr,
                        loop.value() / static_cast<double>(centers.rows()), caps);
  relaxation.set_demands(terms.limits.demands);
  Places places(context, centers.bottomRows(centers.rows() - fixed));
  Random random(0);
  places.add(random_points(
      points.rows(),
      kFewestFirstPlaces + kFirstPlacesPerCenter * std::max(centers.rows(), openings.min_k),
      random));
  BoxPricer pricer(context, task, terms, places, openings);
  loop.raise(relaxation, pricer);
  pricer.finish(relaxation, loop);
  return pricer.favoured;
}

}  // namespace mwcore::detail
