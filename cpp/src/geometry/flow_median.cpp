#include "geometry/flow_median.hpp"

#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

namespace mwcore::detail {
namespace {

// The work grows as the square of the points, and that of smoothing with the dimension.
constexpr Index kFlowPointsPerAxis = 30;
constexpr Index kFlowNumbers = 1 << 20;  // bounds the copy of the cloud
constexpr Index kPathsPerPoint = 20;     // a guard: one or two are usual
constexpr double kFlowDust = 1e-14;      // of the total weight: the rounding of a balance

/// Each point sends its weight into the face of the cube on which it lies, seen from the center,
/// and draws as much from the opposite face. The center is a median when all 2n faces balance.
/// Successive shortest paths balance them, and the faces' potentials are the center's shift.
class FaceFlow {
 public:
  FaceFlow(const Cloud& cloud, const double* center)
      : workspace_(cloud.workspace()),
        n_(cloud.n()),
        heights_(cloud.size(), 2 * n_),
        potential_(Vector::Zero(2 * n_)),
        excess_(Vector::Zero(2 * n_)),
        sent_(2 * n_),
        drawn_(2 * n_) {
    for (Index i = 0; i < cloud.size(); ++i) {
      auto row = heights_.row(i);
      cloud.copy_point(i, row.data());
      row.head(n_) -= ConstCoordinates(center, n_).transpose();
      row.tail(n_) = -row.head(n_);
      Index face = 0;
      row.maxCoeff(&face);
      const Index opposite = (face + n_) % (2 * n_);
      const double weight = cloud.weight(i);
      if (weight == 0) continue;
      sent_[face].shares.push_back({i, weight});
      drawn_[opposite].shares.push_back({i, weight});
      excess_[face] += weight;
      excess_[opposite] -= weight;
      dust_ += kFlowDust * weight;
    }
    for (Index face = 0; face < 2 * n_; ++face) {
      update_costs(Way::sent, face);
      update_costs(Way::drawn, face);
    }
    workspace_.spend(4 * static_cast<double>(heights_.size()));
  }

  /// False if it gives up.
  bool balance() {
    for (Index path = 0; path < kPathsPerPoint * (heights_.rows() + n_); ++path) {
      Index from = 0;
      if (excess_.maxCoeff(&from) <= dust_ || excess_.minCoeff() >= -dust_) return true;
      const Index to = shortest_path(from);
      if (to < 0) return false;
      augment(from, to);
    }
    return false;
  }

  [[nodiscard]] Vector shift() const { return (potential_.head(n_) - potential_.tail(n_)) / 2; }

 private:
  static constexpr double kUnreached = std::numeric_limits<double>::infinity();

  /// Some of a point's weight at one face.
  struct Share {
    Index point;
    double weight;
  };
  /// Excess goes from one face to another when a sent share does, or a drawn one goes back. Either
  /// costs the point's height towards the first face less that towards the second.
  enum class Way { sent, drawn };
  struct Face {
    std::vector<Share> shares;
    Vector costs;  // the least of moving a share to each other face; empty without shares
  };
  struct Arc {
    Index from;
    Index to;
    Way way;
    Index point;
    double room;
  };

  Face& face_of(Way way, Index face) { return (way == Way::sent ? sent_ : drawn_)[face]; }

  void update_costs(Way way, Index at) {
    Face& face = face_of(way, at);
    face.costs.setConstant(face.shares.empty() ? 0 : 2 * n_, kUnreached);
    const double sign = way == Way::sent ? 1 : -1;
    for (const Share& share : face.shares) {
      const auto heights = heights_.row(share.point).transpose().array();
      face.costs = face.costs.array().min(sign * (heights[at] - heights));
    }
    workspace_.spend(static_cast<double>(2 * n_ * size_of(face.shares)));
  }

  /// Dijkstra's search for the nearest face that lacks weight; negative if none is in reach.
  Index shortest_path(Index from) {
    length_.setConstant(2 * n_, kUnreached);
    open_.resize(2 * n_);
    std::iota(open_.begin(), open_.end(), 0);
    previous_.resize(2 * n_);
    length_[from] = 0;
    for (Index position = from;;) {
      const Index face = open_[position];
      if (excess_[face] < -dust_) {
        potential_.array() += (length_[face] - length_.array()).max(0.0);
        return face;
      }
      open_[position] = open_.back();
      open_.pop_back();
      position = relax(face);
      if (position < 0) return -1;
    }
  }

  /// Returns the position of the nearest open face, and in a tie of one that lacks weight.
  Index relax(Index face) {
    const double so_far = length_[face];
    const double base = so_far - potential_[face];
    const Vector& onward = sent_[face].costs;
    double least = kUnreached;
    Index nearest = -1;
    for (Index position = 0, count = size_of(open_); position < count; ++position) {
      const Index to = open_[position];
      const Vector& back = drawn_[to].costs;
      const double cost = std::min(onward.size() > 0 ? onward[to] : kUnreached,
                                   back.size() > 0 ? back[face] : kUnreached);
      // Rounding must not put a face before one that is settled.
      const double offer = std::max(base + cost + potential_[to], so_far);
      previous_[to] = offer < length_[to] ? face : previous_[to];
      const double length = length_[to] = std::min(offer, length_[to]);
      if (length > least || length == kUnreached) continue;
      if (length < least || excess_[to] < -dust_) nearest = position;
      least = length;
    }
    workspace_.spend(6 * static_cast<double>(open_.size()));
    return nearest;
  }

  /// The share whose move is the cheapest step between two faces.
  Arc cheapest_arc(Index from, Index to) {
    Arc arc{from, to, Way::sent, 0, 0};
    double least = kUnreached;
    for (const Way way : {Way::sent, Way::drawn}) {
      for (const Share& share : face_of(way, way == Way::sent ? from : to).shares) {
        const double cost = heights_(share.point, from) - heights_(share.point, to);
        if (cost >= least) continue;
        least = cost;
        arc = {from, to, way, share.point, share.weight};
      }
    }
    return arc;
  }

  void augment(Index from, Index to) {
    double amount = std::min(excess_[from], -excess_[to]);
    path_.clear();
    for (Index face = to; face != from; face = previous_[face]) {
      path_.push_back(cheapest_arc(previous_[face], face));
      amount = std::min(amount, path_.back().room);
    }
    for (const Arc& arc : path_) {
      const double gained = arc.way == Way::sent ? amount : -amount;
      add_share(arc.way, arc.to, arc.point, gained);
      add_share(arc.way, arc.from, arc.point, -gained);
    }
    excess_[from] -= amount;
    excess_[to] += amount;
  }

  void add_share(Way way, Index face, Index point, double amount) {
    std::vector<Share>& shares = face_of(way, face).shares;
    const auto share = std::find_if(shares.begin(), shares.end(),
                                    [point](const Share& other) { return other.point == point; });
    if (share == shares.end()) {
      shares.push_back({point, amount});
    } else {
      share->weight += amount;
      if (share->weight > 0) return;
      shares.erase(share);
    }
    update_costs(way, face);
  }

  Workspace& workspace_;
  Index n_;
  Matrix heights_;  // of each point towards each face: point - center, then center - point
  Vector potential_;
  Vector excess_;
  std::vector<Face> sent_;
  std::vector<Face> drawn_;
  double dust_ = 0;

  // The last search.
  Vector length_;
  std::vector<Index> open_;  // the faces that are not settled
  std::vector<Index> previous_;
  std::vector<Arc> path_;
};

/// Of the lp norms, which are the only symmetric metrics of this shape, linf alone gives
/// (1, ..., 1) the length 1.
bool is_chebyshev(const Metric& metric, Index n, Workspace& workspace) {
  if (metric.traits().shape != Shape::general || !metric.traits().symmetric) return false;
  const Vector ones = Vector::Ones(n * kGroup);
  const Vector origin = Vector::Zero(n);
  const Block corner{ones.data(), ones.data(), 1, static_cast<int>(n)};
  return *metric.distances(corner, origin.data(), workspace) == 1;
}

/// A median is often one of the points, which a shift reaches only to within rounding.
void snap_to_point(const Metric& metric, Cloud& cloud, double* center, double cost) {
  double least = std::numeric_limits<double>::infinity();
  Vector point = Coordinates(center, cloud.n());
  cloud.each([&](const Block& block, Index first) {
    const double* distances = metric.distances(block, center, cloud.workspace());
    const double* nearest = std::min_element(distances, distances + block.count);
    if (*nearest >= least) return;
    least = *nearest;
    cloud.copy_point(first + (nearest - distances), point.data());
  });
  if (metric.cost(cloud, point.data()) < cost) Coordinates(center, cloud.n()) = point;
}

}  // namespace

bool flow_median(const Metric& metric, Cloud& cloud, double* center) {
  const Index n = cloud.n();
  if (cloud.size() > kFlowPointsPerAxis * n || cloud.size() * n > kFlowNumbers) return false;
  if (!is_chebyshev(metric, n, cloud.workspace())) return false;
  // A start from afar costs digits, so a solve that halves the cost is followed by another.
  double cost = metric.cost(cloud, center);
  for (double before = INFINITY; cost < before / 2;) {
    FaceFlow flow(cloud, center);
    if (!flow.balance()) return false;
    Coordinates(center, n) += flow.shift();
    before = cost;
    cost = metric.cost(cloud, center);
  }
  snap_to_point(metric, cloud, center, cost);
  return true;
}

}  // namespace mwcore::detail
