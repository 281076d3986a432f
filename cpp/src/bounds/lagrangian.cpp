#include "bounds/lagrangian.hpp"

#include <cmath>

namespace mwcore::detail {
namespace {

/// The smoothing starts wide, where the ascent is quick, and narrows in each round.
constexpr double kFirstSmoothing = 0.3;
constexpr double kNarrowing = 0.6;
constexpr double kLeastSmoothing = 1e-3;

// The bound no longer gains if so many rounds bring less than this share of the gap or of enough.
constexpr Index kJudgedRounds = 3;
constexpr double kLeastProgress = 0.1;
constexpr double kWideGap = 1e-3;         // a wider one counts as this: the solution may be poor
constexpr Index kFewestRoundsJudged = 8;  // a wide smoothing may hide the gains of the first ones

constexpr double kSlackShare = 0.1;  // of the gap
constexpr double kGapOverSmoothing = 0.05;
constexpr double kSumRounding = 1e-10;  // covers a sum of a million terms

}  // namespace

void Lagrangian::raise(Relaxation& relaxation, Pricer& pricer) {
  std::vector<double> history;  // the bound before each round
  for (Index done = 0; done < plan_.most_rounds && !closed(); ++done) {
    const double gap = std::min(value_ - bound_, kWideGap * value_);
    if (done >= kFewestRoundsJudged &&
        bound_ - history[done - kJudgedRounds] < kLeastProgress * gap)
      return;
    if (context_.must_stop() || context_.control().elapsed() >= plan_.end) return;
    history.push_back(bound_);
    smoothing_ = done == 0 ? kFirstSmoothing : std::max(smoothing_ * kNarrowing, kLeastSmoothing);
    relaxation.maximise(pricer.list(relaxation), smoothing_, plan_.ascent_steps);
    pricer.price(relaxation, *this);
    if (plan_.listener) plan_.listener(bound_);
  }
}

double Lagrangian::slack() const {
  // Where the gap is the solution's fault, the smoothing tells how close the bound can be by now.
  return kSlackShare * std::max(std::min(value_ - bound_, kGapOverSmoothing * smoothing_ * value_),
                                plan_.enough_gap * value_);
}

void Lagrangian::offer(double bound, double magnitude) {
  if (const double safe = bound - kSumRounding * magnitude; safe > bound_) bound_ = safe;
}

}  // namespace mwcore::detail
