#include "solvers/free/wide/wide.hpp"

#include <cmath>

#include "geometry/median.hpp"
#include "parts/annealing.hpp"
#include "solvers/free/finish.hpp"
#include "solvers/free/seed.hpp"
#include "solvers/free/wide/breathing.hpp"

namespace mwcore::detail {
namespace {

// What counts as wide. Below, the annealing of whole centers does better in about the same time.
constexpr Index kFewestWideColumns = 16;
constexpr Index kFewestWidePointNumbers = 250000;  // m n
// It also does better where a second center saves much of a cluster's cost. Among few centers that
// means any groups within the clusters, which they have to share out.
constexpr Index kFewWideCenters = 16;
constexpr Index kFewWideCenterNumbers = 4000;  // k n
constexpr Index kFewestColumnsForFewCenters = 48;
constexpr double kMostWorthAmongFew = 0.025;
/// In d dimensions it saves about 1 - 2^(-1 / d), so this stands for points that fill under five.
constexpr double kMostWorthOfDivision = 0.14;
constexpr Index kMostAnnealedCenterNumbers = 20000;  // beyond, annealing takes ten times as long
/// A lighter point would be lost in a running sum.
constexpr double kWidestWeightRatio = 1e10;

// Points in the samples. The second grows with the root of the effort, up to a limit.
constexpr double kLeastPilot = 1000;
constexpr double kPilotPerCenter = 20;  // enough to see which clusters there are
constexpr double kLeastSearched = 1e4;
constexpr double kSearchedPerCenter = 128;
constexpr double kMostEffortForSample = 16;
constexpr double kLeastSampleSaving = 1.5;

constexpr Index kCentersPerSpare = 4;  // bounds a breath
constexpr Index kMostSureBreaths = 8;  // of those that the estimates call for
/// At effort 0, far points get a center only where they make up this share of the cost.
constexpr double kWorthALongBreath = 0.005;

// At effort 1. A breath moves a share of the centers that falls from the first to the last.
constexpr double kBreaths = 8;
constexpr double kFirstBreath = 0.15;
constexpr double kLastBreath = 0.02;
constexpr double kIdleBreaths = 3;  // in a row end the search
constexpr double kIdleGain = 2e-5;
constexpr double kTimeForBreaths = 0.7;  // of a time limit
constexpr StoppingRule kBeforeBreaths{1e-4, 4};

// The last descent ends when the gain still to come is this share of the cost.
constexpr double kQuickGainToCome = 1.5e-3;  // at effort 0
constexpr double kWideGainToCome = 1.5e-4;   // at effort 1, and over the effort beyond
// Without clusters the points' mean margin is thin, and a descent crosses long plateaus.
constexpr double kThinMargin = 0.02;
constexpr double kShareOfThinMargin = 5e-4;
constexpr double kMostEffortForGain = 100;
constexpr Index kMostWidePasses = 400;
constexpr Index kTellingPasses = 3;    // gains in many dimensions pick up with the momentum
constexpr double kMedianShare = 2e-4;  // of that gain, for the medians
/// Weiszfeld's iteration is slow for few points, and the least r bends it near a point.
constexpr Index kFewMembers = 20;

bool has_few_centers(const Task& task) {
  const Index k = task.objective.max_k - task.fixed.rows();
  return k < kFewWideCenters || k * task.rows.n < kFewWideCenterNumbers;
}

bool suits_wide(const Context& context, const Task& task) {
  const Metric::Traits& traits = context.metric().traits();
  const Rows& rows = task.rows;
  if (!traits.euclidean || std::isfinite(traits.cap) || !task.in_memory() ||
      task.objective.rule != KRule::given)
    return false;
  const Index k = task.objective.max_k - task.fixed.rows();
  if (rows.n < (has_few_centers(task) ? kFewestColumnsForFewCenters : kFewestWideColumns) ||
      rows.n > kWidestQuantized || k < 2 || rows.count * rows.n < kFewestWidePointNumbers)
    return false;
  if (rows.weights == nullptr) return true;
  const auto weights = ConstCoordinates(rows.weights, rows.count).array();
  return ((weights == 0) || (weights * kWidestWeightRatio >= weights.maxCoeff())).all();
}

class WideSearch {
 public:
  WideSearch(Context& context, const Task& task, double effort, Random& random)
      : context_(context), task_(task), effort_(effort), random_(random), k_(task.objective.max_k) {
    CenterPointers pointers;
    const Matrix few = random_points(task.rows, kFramePoints, random);
    frame_ = frame_among(pointers.of(few), task.rows.n, origin_);
  }

  std::optional<Plan> run() {
    Matrix places = inward(task_.with_fixed(task_.init));
    if (places.rows() < k_ && !seed(places)) return std::nullopt;
    if (effort_ > 0 && !context_.must_stop() && !improve(places)) return std::nullopt;
    context_.fraction = Annealing::kShareOfRun;
    if (context_.must_stop()) return Plan::at(outward(places), false);
    return finish(places);
  }

  std::optional<Plan> descend_from(const Matrix& centers) { return finish(inward(centers)); }

 private:
  static constexpr Index kFramePoints = 3;

  /// Each stage returns false if 16 bits are too few for it; this one also if annealing is better.
  bool seed(Matrix& places) {
    if (places.rows() == 0) places = Matrix::Zero(1, frame_.n);
    const QuantizedPoints points = sample(kLeastPilot + kPilotPerCenter * static_cast<double>(k_));
    Clustering clustering(context_, points, places, task_.fixed.rows(), slots());
    if (!sound(clustering, places.rows())) return false;
    clustering.visit_all();
    Breathing breathing(clustering, k_, random_);
    const Cutoff cutoff = cutoff_of(context_, task_);
    breathing.grow(cutoff);
    if (cutoff.passed()) {
      context_.note_hurry();
    } else if (!sound(clustering, k_)) {
      return false;
    }
    breathe_surely(clustering, breathing, [&] { return clustering.open_centers(); });
    places = clustering.places();
    if (effort_ == 0 || k_ * frame_.n > kMostAnnealedCenterNumbers || context_.must_stop())
      return true;
    return breathing.worth_of_division() <=
           (has_few_centers(task_) ? kMostWorthAmongFew : kMostWorthOfDivision);
  }

  bool improve(Matrix& places) {
    const double size = std::max(kLeastSearched, kSearchedPerCenter * static_cast<double>(k_));
    const QuantizedPoints points =
        sample(size * std::sqrt(std::clamp(effort_, 1.0, kMostEffortForSample)));
    const double deadline = context_.time_after(kTimeForBreaths);
    Clustering clustering(context_, points, places, task_.fixed.rows(), slots());
    if (!sound(clustering, k_)) return false;
    descend(clustering, kBeforeBreaths);
    clustering.visit_all();
    Breathing breathing(clustering, k_, random_);
    places = clustering.places();
    double least = clustering.cost();
    const double breaths = std::ceil(kBreaths * effort_);
    for (double done = 0, idle = 0; done < breaths && idle < kIdleBreaths * effort_; ++done) {
      context_.fraction = Annealing::kShareOfRun * done / breaths;
      report(least);
      if (context_.must_stop()) break;
      if (context_.control().elapsed() > deadline) {
        context_.note_hurry();
        break;
      }
      const double share = kFirstBreath * std::pow(kLastBreath / kFirstBreath, done / breaths);
      if (!breathing.breathe(clustering.open_centers(),
                             std::lround(std::ceil(share * static_cast<double>(k_)))))
        break;
      idle = clustering.cost() < (1 - kIdleGain) * least ? 0 : idle + 1;
      if (clustering.cost() >= least) continue;
      least = clustering.cost();
      places = clustering.places();
    }
    return true;
  }

  std::optional<Plan> finish(const Matrix& places) {
    const QuantizedPoints points(context_, task_.rows, frame_, {});
    Clustering clustering(context_, points, places, task_.fixed.rows(), slots());
    if (!sound(clustering, k_)) return std::nullopt;
    Breathing breathing(clustering, k_, random_);
    breathe_surely(clustering, breathing, [&] {
      return breathing.with_remote_points(effort_ > 0 ? 0 : kWorthALongBreath * clustering.cost());
    });
    const double gain = gain_to_leave(clustering.mean_margin());
    const bool converged =
        descend(clustering, {gain, kMostWidePasses}, effort_ > 0 ? kTellingPasses : 1,
                [&] { report(clustering.cost()); });
    const std::vector<Id> open = clustering.open_centers();
    const auto idle = [&](Id j) {
      return j >= task_.fixed.rows() && clustering.centers()[j].members == 0;
    };
    if (std::any_of(open.begin(), open.end(), idle)) return std::nullopt;
    Matrix centers = outward(clustering.places());
    if (!context_.must_stop()) solve_medians(clustering, kMedianShare * gain, centers);
    return Plan::at(std::move(centers), converged);
  }

  [[nodiscard]] double gain_to_leave(double margin) const {
    if (effort_ == 0) return kQuickGainToCome;
    const double usual = margin < kThinMargin ? kShareOfThinMargin * margin : kWideGainToCome;
    return std::min(kQuickGainToCome, usual / std::min(effort_, kMostEffortForGain));
  }

  template <class Hosts>
  void breathe_surely(const Clustering& clustering, Breathing& breathing, const Hosts& hosts) {
    for (Index done = 0; done < kMostSureBreaths && !context_.must_stop(); ++done) {
      const double before = clustering.cost();
      if (!breathing.breathe(hosts(), 0) || clustering.cost() > (1 - kQuickGainToCome) * before)
        return;
    }
  }

  /// In double precision. At effort 0, only where the running centers may be well off.
  void solve_medians(const Clustering& clustering, double tolerance, Matrix& centers) const {
    const std::vector<Id> open = clustering.open_centers();
    const std::vector<std::vector<Id>> clusters = clustering.clusters();
    const auto pinned = [&](Id i) {
      return !clustering.centers().squared() &&
             clustering.member(i).r > 2 * clustering.member(i).distance;
    };
    context_.for_each(k_, context_.cost_of(task_.rows.count, k_), [&](Index j, int thread) {
      const std::vector<Id>& members = clusters[open[j]];
      if (j < task_.fixed.rows()) return;
      if (effort_ == 0 && size_of(members) >= kFewMembers &&
          std::none_of(members.begin(), members.end(), pinned))
        return;
      Cloud cloud(task_.rows, all_of(members), context_.workspace(thread));
      solve_center(context_.metric(), cloud, centers.row(j).data(), tolerance);
    });
  }

  /// Half by weight, half by row.
  QuantizedPoints sample(double size) {
    const auto rows = static_cast<double>(task_.rows.count);
    if (kLeastSampleSaving * size >= rows) return {context_, task_.rows, frame_, {}};
    SamplePlan plan;
    plan.per_weight[0] = size / 2 / task_.total_weight;
    plan.per_row = size / 2 / rows;
    plan.seed = random_.bits();
    return {context_, task_.rows, frame_, draw_rows(context_, task_.rows, plan)};
  }

  [[nodiscard]] static bool sound(const Clustering& clustering, Index centers) {
    return size_of(clustering.open_centers()) == centers && !clustering.blunt();
  }
  [[nodiscard]] Index slots() const { return k_ + 1 + k_ / kCentersPerSpare; }
  [[nodiscard]] Eigen::RowVectorXd origin() const {
    return ConstCoordinates(origin_.data(), frame_.n);
  }
  [[nodiscard]] Matrix inward(const Matrix& centers) const {
    return (centers.rowwise() - origin()) * frame_.factor;
  }
  [[nodiscard]] Matrix outward(const Matrix& places) const {
    Matrix centers = (places / frame_.factor).rowwise() + origin();
    for (auto center : centers.rowwise()) context_.metric().retract(center.data());
    centers.topRows(task_.fixed.rows()) = task_.fixed;
    return centers;
  }
  void report(double cost) {
    context_.report(cost / context_.metric().distance_at(frame_.factor), k_);
  }

  Context& context_;
  const Task& task_;
  double effort_;
  Random& random_;
  Index k_;
  std::vector<double> origin_;
  Frame frame_;
};

}  // namespace

std::optional<Plan> search_wide(Context& context, const Task& task, double effort, Random& random) {
  if (!suits_wide(context, task)) return std::nullopt;
  WideSearch search(context, task, effort, random);
  std::optional<Plan> plan = search.run();
  if (!plan) return plan;
  if (task.init.rows() == 0) {
    const Matrix movable = plan->centers.bottomRows(plan->centers.rows() - task.fixed.rows());
    plan->centers = task.with_fixed(sorted_rows(movable));
  }
  if (task.start().rows() == 0) return plan;

  // A sample can mislead, and so can rounding.
  const Matrix start = task.with_fixed(task.start());
  const double start_cost = cost_at(context, task, start);
  if (cost_at(context, task, plan->centers) <= start_cost) return plan;
  if (start.rows() < task.objective.max_k) return std::nullopt;
  if (!context.must_stop()) plan = search.descend_from(start);
  if (plan && cost_at(context, task, plan->centers) > start_cost) plan->centers = start;
  return plan;
}

}  // namespace mwcore::detail
