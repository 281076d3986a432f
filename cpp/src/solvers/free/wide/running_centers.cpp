#include "solvers/free/wide/running_centers.hpp"

namespace mwcore::detail {

RunningCenters::RunningCenters(const Metric& metric, const Frame& frame, Index slots)
    : frame_(frame),
      squared_(metric.traits().shape == Shape::quadratic),
      zeros_(frame.n),
      sums_(slots, frame.width),
      means_(slots, frame.n),
      last_means_(slots, frame.n),
      momenta_(slots, frame.n),
      places_(slots, frame.n),
      states_(slots + 1),
      digits_((slots + 1) * frame.width),
      quantized_(slots + 1) {
  for (Id j = 0; j <= slots; ++j) close(j);
}

void RunningCenters::open(Id j, const Eigen::RowVectorXd& place, bool fixed, Workspace& workspace) {
  states_[j] = {};
  states_[j].fixed = fixed;
  sums_.row(j).setZero();
  momenta_.row(j).setZero();
  last_means_.row(j) = means_.row(j) = places_.row(j) = place;
  quantize(j, workspace);
}

void RunningCenters::close(Id j) {
  quantized_[j] = {&digits_[Index{j} * frame_.width], 0, INFINITY};
}

void RunningCenters::move(Id j, const Eigen::RowVectorXd& place, Workspace& workspace) {
  states_[j].travel += static_cast<float>((place - places_.row(j)).norm());
  states_[j].stale = true;
  states_[j].give = 0;  // it is not the mean of its members
  last_means_.row(j) = places_.row(j) = place;
  quantize(j, workspace);
}

void RunningCenters::update(Id j, const Quantized& point, double weight, double old_r, double new_r,
                            Workspace& workspace) {
  const auto pull_at = [&](double r) { return r == 0 ? 0 : squared_ ? weight : weight / r; };
  const int joins = (new_r > 0 ? 1 : 0) - (old_r > 0 ? 1 : 0);
  const double pull = pull_at(new_r) - pull_at(old_r);
  State& state = states_[j];
  state.members += joins;
  state.weight += joins * weight;
  state.pull += pull;
  state.constant += (pull * point.square + (squared_ ? 0 : weight * (new_r - old_r))) / 2;
  state.stale = true;
  kernels().quantized.add(point, pull, frame_.width, sums_.row(j).data());
  workspace.spend(30 + 0.5 * frame_.width);
}

void RunningCenters::relocate(Id j, Workspace& workspace) {
  State& state = states_[j];
  if (!state.stale || !is_open(j)) return;
  state.stale = false;
  if (state.members == 0 || !(state.pull > 0)) {
    state.cost = state.give = 0;
    return;
  }
  const auto sum = sums_.row(j).head(frame_.n);
  auto mean = means_.row(j);
  state.spread = state.weight / state.pull;
  if (!state.fixed) {
    mean = sum * (1 / state.pull);
    const double length = retract(mean.data());
    state.give = (1 + length) / (2 * length * state.pull);
    state.travel += static_cast<float>((mean + momenta_.row(j) - places_.row(j)).norm());
    places_.row(j) = mean + momenta_.row(j);
    retract(places_.row(j).data());
    quantize(j, workspace);
  }
  state.cost = state.constant - mean.dot(sum) + state.pull * mean.squaredNorm() / 2;
  workspace.spend(100 + 3.0 * frame_.width);
}

void RunningCenters::set_momentum(Id j, double share) {
  states_[j].stale = states_[j].stale || share > 0 || !momenta_.row(j).isZero(0);
  momenta_.row(j) = share * (means_.row(j) - last_means_.row(j));
  last_means_.row(j) = means_.row(j);
}

void RunningCenters::quantize(Id j, Workspace& workspace) {
  const Frame own{zeros_.data(), 1, frame_.n, frame_.width};
  quantized_[j] =
      kernels().quantized.quantize(rows_of(places_), j, own, &digits_[Index{j} * own.width],
                                   workspace.offsets.reserve(own.width));
}

double RunningCenters::retract(double* place) const {
  if (!squared_) return 1;
  Coordinates x(place, frame_.n);
  const auto origin = frame_.factor * ConstCoordinates(frame_.origin, frame_.n);
  const double length = (x + origin).norm() / frame_.factor;
  if (length == 0) return 1;  // every direction costs the same
  x = (x + origin) * (1 / length) - origin;
  return length;
}

}  // namespace mwcore::detail
