#include "geometry/flow_median.hpp"

#include <cmath>
#include <limits>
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
        arcs_(2 * n_) {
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
      sent_.push_back({i, face, weight, row[face]});
      drawn_.push_back({i, opposite, weight, row[opposite]});
      excess_[face] += weight;
      excess_[opposite] -= weight;
      dust_ += kFlowDust * weight;
    }
    by_face_ = heights_;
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
    Index face;
    double weight;
    double height;  // the point's, towards that face
  };
  /// Excess comes from a face when a sent share leaves that face, or a drawn one goes to it.
  struct Arc {
    Index from = 0;
    Index share = 0;
    bool sent = false;
  };

  /// Dijkstra's search for the nearest face that lacks weight; negative if none is in reach.
  Index shortest_path(Index from) {
    length_.setConstant(2 * n_, kUnreached);
    settled_.setZero(2 * n_);
    length_[from] = 0;
    for (Index face = from;;) {
      settled_[face] = kUnreached;
      relax(face);
      const double least = (length_ + settled_).minCoeff();
      if (!(least < kUnreached)) return -1;
      for (Index next = 0; next < 2 * n_; ++next) {
        if (length_[next] + settled_[next] != least) continue;
        face = next;
        if (excess_[next] >= -dust_) continue;
        potential_.array() += (least - length_.array()).max(0.0);
        return next;
      }
    }
  }

  void relax(Index face) {
    const double* potential = potential_.data();
    double* lengths = length_.data();
    const double so_far = lengths[face];
    const auto offer = [&](Index to, double length, Index share, bool sent) {
      length = std::max(length, so_far);  // rounding must not reopen a settled face
      if (length >= lengths[to]) return;
      lengths[to] = length;
      arcs_[to] = {face, share, sent};
    };
    const double base = so_far - potential[face];
    for (Index s = 0, count = size_of(sent_); s < count; ++s) {
      if (sent_[s].face != face) continue;
      const double* row = &heights_(sent_[s].point, 0);
      const double top = base + sent_[s].height;
      for (Index to = 0, faces = 2 * n_; to < faces; ++to)
        offer(to, top - row[to] + potential[to], s, true);
    }
    const double* column = &by_face_(0, face);
    for (Index s = 0, count = size_of(drawn_); s < count; ++s) {
      const Share& share = drawn_[s];
      offer(share.face, base + column[share.point] - share.height + potential[share.face], s,
            false);
    }
    workspace_.spend(static_cast<double>(8 * size_of(drawn_) + 12 * n_));
  }

  void augment(Index from, Index to) {
    double amount = std::min(excess_[from], -excess_[to]);
    for (Index face = to; face != from; face = arcs_[face].from) {
      const Arc& arc = arcs_[face];
      amount = std::min(amount, (arc.sent ? sent_ : drawn_)[arc.share].weight);
    }
    for (Index face = to; face != from; face = arcs_[face].from) {
      const Arc& arc = arcs_[face];
      move_share(arc.sent ? sent_ : drawn_, arc.share, arc.sent ? face : arc.from, amount);
    }
    excess_[from] -= amount;
    excess_[to] += amount;
    const auto empty = [](const Share& share) { return share.weight <= 0; };
    for (std::vector<Share>* shares : {&sent_, &drawn_})
      shares->erase(std::remove_if(shares->begin(), shares->end(), empty), shares->end());
  }

  void move_share(std::vector<Share>& shares, Index s, Index face, double amount) const {
    shares[s].weight -= amount;
    const Index point = shares[s].point;
    const auto there = std::find_if(shares.begin(), shares.end(), [&](const Share& share) {
      return share.point == point && share.face == face;
    });
    if (there == shares.end()) {
      shares.push_back({point, face, amount, heights_(point, face)});
    } else {
      there->weight += amount;
    }
  }

  Workspace& workspace_;
  Index n_;
  Matrix heights_;           // of each point towards each face: point - center, then center - point
  Eigen::MatrixXd by_face_;  // the same, stored by column
  Vector potential_;
  Vector excess_;
  Vector length_;
  Vector settled_;  // infinite for a settled face, else 0
  std::vector<Arc> arcs_;
  std::vector<Share> sent_;
  std::vector<Share> drawn_;
  double dust_ = 0;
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
