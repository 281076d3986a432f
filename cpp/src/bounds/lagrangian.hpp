// The one Lagrangian loop, for the search and for the proof. It is column generation: maximise the
// smoothed bound over some places, then let a pricer look at all, for a true bound and better
// places.
#pragma once

#include "bounds/relaxation/relaxation.hpp"

namespace mwcore::detail {

class Lagrangian;

class Pricer {
 public:
  virtual ~Pricer() = default;
  /// The places of a round, with at least their pairs below the relaxation's limits.
  virtual Listing list(const Relaxation& relaxation) = 0;
  /// After the round's ascent. It offers the loop its bound.
  virtual void price(const Relaxation& relaxation, Lagrangian& loop) = 0;
};

/// The defaults are those of a proof.
struct RoundPlan {
  double enough_gap = 1e-4;
  Index most_rounds = 60;
  int ascent_steps = 60;
  double end = Control::kNever;  // by the clock
  /// Hears of the bound after each round.
  std::function<void(double)> listener{};
};

class Lagrangian {
 public:
  /// For a plan of this penalized objective. `least` is a bound that needs no proof.
  Lagrangian(Context& context, double value, double least, RoundPlan plan)
      : context_(context), plan_(std::move(plan)), value_(value), bound_(least) {}

  /// Until the gap is small enough, the bound no longer gains, or the run has to stop.
  void raise(Relaxation& relaxation, Pricer& pricer);
  /// A proven bound, as a difference of sums whose terms add up to `magnitude`.
  void offer(double bound, double magnitude);

  /// The width over which the round smooths each hinge, as a share of its point's margin.
  [[nodiscard]] double smoothing() const { return smoothing_; }
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] bool closed() const { return value_ - bound_ <= plan_.enough_gap * value_; }
  /// By how much a bound may fall short of the best that the multipliers allow.
  [[nodiscard]] double slack() const;

 private:
  Context& context_;
  RoundPlan plan_;
  double value_;
  double bound_;
  double smoothing_ = 0;
};

}  // namespace mwcore::detail
