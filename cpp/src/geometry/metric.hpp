// A distance as the algorithms see it: operations on whole blocks of points.
#pragma once

#include <cmath>
#include <memory>

#include "geometry/cloud.hpp"
#include "mwcore/distance.hpp"

namespace mwcore::detail {

/// The structure that the one-center solver can use.
enum class Shape {
  separable,  // l1: a median for each coordinate
  diagonal,   // linf in the plane: l1 turned by 45 degrees
  quadratic,  // cosine, |x - a|^2 / 2 on the unit sphere: the direction of the weighted sum
  round,      // l2, ellipsoids and the sphere: Weiszfeld steps apply
  smooth,     // differentiable away from 0
  general,
};

class Metric {
 public:
  struct Traits {
    Shape shape = Shape::general;
    bool symmetric = false;
    bool flat = true;        // false on a sphere, where one center can have several local optima
    double pair_cost = 0;    // nominal cycles for one distance
    double cap = INFINITY;   // no distance counts as longer
    bool euclidean = false;  // the straight line ranks the centers, as under l2 and cosine
  };

  explicit Metric(const Traits& traits) : traits_(traits) {}
  virtual ~Metric() = default;
  [[nodiscard]] const Traits& traits() const { return traits_; }

  /// A distance as a length, which obeys the triangle inequality. Only cosine needs it: its root is
  /// in proportion to the chord.
  [[nodiscard]] double length_of(double distance) const {
    return traits_.shape == Shape::quadratic ? std::sqrt(distance) : distance;
  }
  [[nodiscard]] double distance_at(double length) const {
    return traits_.shape == Shape::quadratic ? length * length : length;
  }
  /// The triangle inequality: the greatest distance between the ends of two legs.
  [[nodiscard]] double span(double first, double second) const {
    return distance_at(length_of(first) + length_of(second));
  }

  /// Whether `nearest` would quantize so many centers, for its screen.
  [[nodiscard]] bool screens(Index centers, int n) const {
    constexpr Index kFewestCenters = 32;  // fewer do not repay the measuring that follows
    constexpr int kFewestColumns = 12;
    return traits_.euclidean && centers >= kFewestCenters && n >= kFewestColumns &&
           n <= kWidestQuantized;
  }

  /// By rho(center - point). A tie goes to the first center in the list.
  virtual void nearest(const Block& block, CenterList centers, const Nearest& out,
                       Workspace& workspace) const = 0;

  /// rho(center - point) for each point, valid until the workspace's next search for a center.
  const double* distances(const Block& block, const double* center, Workspace& workspace) const {
    const Nearest out = workspace.nearest(block.count);
    nearest(block, {&center, 1}, out, workspace);
    return out.distance;
  }

  /// The same for rho(point - center).
  virtual const double* reverse_distances(const Block& block, const double* center,
                                          Workspace& workspace) const {
    return distances(block, center, workspace);
  }

  /// Adds the block's share to `sums` and `gradient`. With mu = 0, g is a subgradient.
  virtual void add_sums(const Block& block, const double* center, double mu, Sums& sums,
                        double* gradient, Workspace& workspace) const = 0;

  /// Only for Shape::round. Lengths and the gradient are in the round coordinates.
  virtual Pull pull(const Block& /*block*/, const double* /*center*/, double* /*gradient*/,
                    Workspace& /*workspace*/) const {
    return {};
  }

  /// Maps a vector to the coordinates in which the distance is its length plus a linear term.
  virtual void to_round(double* /*vector*/) const {}
  virtual void from_round(double* /*vector*/) const {}

  /// Brings a center back to the space after a step.
  virtual void retract(double* /*center*/) const {}
  /// Keeps the part of a vector that lies along the space at a center.
  virtual void make_tangent(const double* /*center*/, double* /*vector*/) const {}

  /// The same without its cap.
  [[nodiscard]] virtual const Metric& uncapped() const { return *this; }

  /// sum w rho(center - point) over a whole cloud.
  double cost(Cloud& cloud, const double* center) const;

  /// The sums of a whole cloud. Overwrites `gradient`.
  Sums sums(Cloud& cloud, const double* center, double mu, double* gradient) const;

 private:
  Traits traits_;
};

/// The published methods need the Moreau envelope itself; the search takes the cheapest smoothing.
enum class Smoothing { moreau, any };

/// For points of n coordinates, or for their embedding on the sphere. Borrows the gauge.
std::unique_ptr<Metric> make_metric(const Distance& distance, int n, Smoothing smoothing);

}  // namespace mwcore::detail
