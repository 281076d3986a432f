#include "run/relaxation.hpp"

#include <cmath>
#include <deque>

namespace mwcore::detail {
namespace {

/// A place's gain is blurred by this share of the blur of all the points of a mean cluster.
constexpr double kGainBlur = 0.05;
constexpr std::size_t kStepsKept = 6;  // by L-BFGS; more cost more than the pairs themselves
constexpr int kMostBacktracks = 12;
constexpr double kSufficientRise = 1e-4;  // Armijo's share of the slope
constexpr double kShut = 16;              // temperatures below the threshold, a place has no share
constexpr double kCountTolerance = 1e-7;  // of the number of open places
constexpr double kNearPairWork = 4;       // nominal cycles

/// max(0, t), rounded from above over a width around 0, and its slope.
struct Hinge {
  double value;
  double slope;
};
inline Hinge hinge(double t, double width, double inverse) {
  const double slope = std::min(std::max(t * inverse + 0.5, 0.0), 1.0);
  return {slope * (t + 0.5 * width * (1 - slope)), slope};
}

/// L-BFGS for a concave function, starting from a diagonal inverse Hessian.
class Ascent {
 public:
  explicit Ascent(const Vector& diagonal) : diagonal_(diagonal) {}

  void learn(Vector step, Vector fall) {
    const double bend = step.dot(fall);
    if (!(bend > 0)) return;
    scale_ = bend / fall.dot(diagonal_.cwiseProduct(fall));
    if (steps_.size() == kStepsKept) steps_.pop_back();
    steps_.push_front({std::move(step), std::move(fall), bend, 0});
  }

  Vector direction(Vector gradient) {
    for (Step& each : steps_) {
      each.share = each.step.dot(gradient) / each.bend;
      gradient -= each.share * each.fall;
    }
    gradient.array() *= scale_ * diagonal_.array();
    for (auto each = steps_.rbegin(); each != steps_.rend(); ++each)
      gradient += (each->share - each->fall.dot(gradient) / each->bend) * each->step;
    return gradient;
  }

 private:
  struct Step {
    Vector step;
    Vector fall;  // of the gradient
    double bend;
    double share;
  };
  const Vector& diagonal_;
  double scale_ = kGainBlur;
  std::deque<Step> steps_;  // the newest first
};

}  // namespace

double Column::net_gain(const Vector& multipliers) const {
  double gain = -opening_cost;
  for (std::size_t at = 0; at < points.size(); ++at)
    gain += std::max(0.0, multipliers[points[at]] - costs[at]);
  return gain;
}

Openings::Openings(const Objective& objective, Index fixed)
    : least(std::max<Index>(objective.min_k() - fixed, 0)),
      most(objective.max_k() - fixed),
      price(objective.price_of(1)) {}

DualValue dual_value(const Vector& multipliers, Vector net_gains, const Openings& openings) {
  std::sort(net_gains.begin(), net_gains.end(), std::greater<>());
  const Index paying = (net_gains.array() > openings.price).count();
  const Index open = std::min(std::clamp(paying, openings.least, openings.most), net_gains.size());
  const double bound = multipliers.sum() - (net_gains.head(open).array() - openings.price).sum();
  const bool count_binds = open > 0 && (open == openings.most || open > paying);
  return {bound, count_binds ? net_gains[open - 1] : openings.price};
}

Relaxation::Relaxation(Context& context, const Openings& openings, Vector multipliers, Vector caps,
                       Vector margins)
    : context_(context),
      openings_(openings),
      multipliers_(std::move(multipliers)),
      caps_(std::move(caps)),
      margins_(std::move(margins)),
      threshold_(openings.price) {
  multipliers_ = multipliers_.cwiseMin(caps_);
}

void Relaxation::maximise(const std::vector<const Column*>& columns, double blur, double rise,
                          int iterations) {
  widths_ = blur * margins_;
  limits_ = caps_.cwiseMin(multipliers_ + rise * margins_);
  const double open = shares_.size() > 0
                          ? shares_.sum()
                          : static_cast<double>(std::min(openings_.most, size_of(columns)));
  temperature_ = kGainBlur * widths_.sum() / std::max(open, 1.0);
  keep_near_pairs(columns);
  Vector& u = multipliers_;
  Vector gradient;
  Vector next_gradient;
  double value = evaluate(u, gradient);
  Ascent ascent(widths_);
  for (int iteration = 0; iteration < iterations && !context_.must_stop(); ++iteration) {
    Vector step = ascent.direction(gradient);
    double next = evaluate(u + step, next_gradient);
    int backtracks = 0;
    for (; !(next > value + kSufficientRise * step.dot(gradient)) && backtracks < kMostBacktracks;
         ++backtracks) {
      step /= 4;
      next = evaluate(u + step, next_gradient);
    }
    if (backtracks == kMostBacktracks) break;
    u += step;
    value = next;
    ascent.learn(std::move(step), gradient - next_gradient);
    gradient.swap(next_gradient);
  }
  u = u.cwiseMin(limits_);
}

void Relaxation::keep_near_pairs(const std::vector<const Column*>& columns) {
  starts_.assign(1, 0);
  points_.clear();
  costs_.clear();
  opening_costs_.resize(size_of(columns));
  for (const Column* column : columns) {
    for (std::size_t at = 0; at < column->points.size(); ++at) {
      if (column->costs[at] >= limits_[column->points[at]]) continue;
      points_.push_back(column->points[at]);
      costs_.push_back(column->costs[at]);
    }
    opening_costs_[size_of(starts_) - 1] = column->opening_cost;
    starts_.push_back(size_of(points_));
    context_.workspace().spend(kNearPairWork * static_cast<double>(column->points.size()));
  }
}

double Relaxation::evaluate(const Vector& u, Vector& gradient) {
  struct Point {
    double multiplier;
    double width;
    double inverse;
  };
  std::vector<Point> points(u.size());
  gradient.resize(u.size());
  double value = 0;
  for (Index i = 0; i < u.size(); ++i) {
    points[i] = {u[i], widths_[i], widths_[i] > 0 ? 1 / widths_[i] : 0};
    const Hinge excess = hinge(u[i] - limits_[i], widths_[i], points[i].inverse);
    value += u[i] - excess.value;
    gradient[i] = widths_[i] > 0 ? 1 - excess.slope : 0;
  }
  const auto hinge_at = [&](Index at) {
    const Point& point = points[points_[at]];
    return hinge(point.multiplier - costs_[at], point.width, point.inverse);
  };
  Vector gains = -opening_costs_;
  const double work = kNearPairWork * static_cast<double>(points_.size());
  context_.for_each(gains.size(), work, [&](Index j, int) {
    double gain = 0;
    for (Index at = starts_[j]; at < starts_[j + 1]; ++at) gain += hinge_at(at).value;
    gains[j] += gain;
  });
  value -= open_shares(gains);
  for (Index j = 0; j < gains.size(); ++j) {
    if (shares_[j] == 0) continue;
    for (Index at = starts_[j]; at < starts_[j + 1]; ++at)
      gradient[points_[at]] -= shares_[j] * hinge_at(at).slope;
  }
  context_.workspace().spend(2 * work);
  return value;
}

/// The greatest sum of share * (gain - price), with an entropy that makes each share a logistic
/// function of its gain above a threshold. That is the price, unless the count has to bind.
double Relaxation::open_shares(const Vector& gains) {
  shares_.resize(gains.size());
  const auto count_at = [&](double threshold) {
    for (Index j = 0; j < gains.size(); ++j) {
      const double z = (gains[j] - threshold) / temperature_;
      shares_[j] = z < -kShut ? 0 : z > kShut ? 1 : 1 / (1 + std::exp(-z));
    }
    return shares_.sum();
  };
  const auto most = static_cast<double>(std::min(openings_.most, gains.size()));
  const auto least = std::min(static_cast<double>(openings_.least), most);
  const double free_count = least < most ? count_at(openings_.price) : -1;
  const double count = std::clamp(free_count, least, most);
  double threshold = openings_.price;
  if (count != free_count) {  // Newton's method inside a bracket
    double low = gains.minCoeff() - 2 * kShut * temperature_;
    double high = gains.maxCoeff() + 2 * kShut * temperature_;
    for (double next = std::clamp(threshold_, low, high);;) {
      threshold = next;
      const double excess = count_at(threshold) - count;
      (excess > 0 ? low : high) = threshold;
      if (std::abs(excess) < kCountTolerance || high - low < kCountTolerance * temperature_) break;
      next = threshold + temperature_ * excess / (shares_.array() * (1 - shares_.array())).sum();
      if (!(next > low && next < high)) next = (low + high) / 2;
      if (next == threshold) break;
    }
    threshold_ = threshold;
  }
  double total = count * (threshold - openings_.price);
  for (Index j = 0; j < gains.size(); ++j) {
    if (shares_[j] > 0)
      total += shares_[j] == 1 ? gains[j] - threshold : -temperature_ * std::log1p(-shares_[j]);
  }
  return total;
}

}  // namespace mwcore::detail
