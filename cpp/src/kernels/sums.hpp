// Gradient sums for one center. Each kernel takes a chunk twice: first point by point for the
// distances, then coordinate by coordinate, which keeps one running sum in a register for any n.
#pragma once

#include "kernels/elementary.hpp"
#include "kernels/norms.hpp"

namespace mwcore::detail::MWCORE_ISA {

constexpr int kChunk = 128;
constexpr int kChunkVectors = kChunk / kLanes;

inline int vectors_from(const Block& block, int first) {
  const int left = (block.count - first + kLanes - 1) / kLanes;
  return left < kChunkVectors ? left : kChunkVectors;
}

/// gradient += sum factor * (center - point), where factor_of(i, length, 1 / length) is called
/// for each vector of points, and the length is held above kLeastMu in its inverse only.
template <class Factor>
inline void add_radial(const Block& block, const double* center, double* gradient,
                       Factor factor_of) {
  const int n = block.n;
  for (int first = 0; first < block.count; first += kChunk) {
    const int vectors = vectors_from(block, first);
    Vec factor[kChunkVectors];
    for (int u = 0; u < vectors; ++u) {
      const int i = first + u * kLanes;
      const Vec square = fold<Euclidean>(points_at(block, n, i), center, n);
      const Vec inverse = inverse_sqrt(max(square, broadcast(kLeastMu * kLeastMu)));
      factor[u] = factor_of(i, square * inverse, inverse);
    }
    for (int c = 0; c < n; ++c) {
      Vec total{};
      for (int u = 0; u < vectors; ++u) {
        const double* points = points_at(block, n, first + u * kLanes);
        total = fma(factor[u], center[c] - coordinate(points, c), total);
      }
      gradient[c] += sum(total);
    }
  }
}

struct LaneSums {
  Vec weight{};
  Vec cost{};
  Vec support{};
  Vec square{};

  void add_to(Sums& sums, double mu) const {
    const double total_support = sum(support);
    const double total_square = sum(square);
    sums.weight += sum(weight);
    sums.cost += sum(cost);
    sums.support += total_support;
    sums.square += total_square;
    sums.envelope += total_support - mu / 2 * total_square;
  }
};

/// The envelope of a round distance d is Huber's function of it: |g| = min(1, d / mu).
template <class Norm>
void add_round_sums(const Block& block, const double* center, double mu, Sums& sums,
                    double* gradient) {
  LaneSums lanes;
  const double inverse_mu = 1 / mu;
  add_radial(block, center, gradient, [&](int i, Vec length, Vec inverse) {
    const Vec w = load(block.weights + i);
    const Vec d = Norm::distance(length);
    const Vec size = min(d * inverse_mu, broadcast(1));
    const Vec weighted = w * size;
    lanes.weight += w;
    lanes.cost = fma(w, d, lanes.cost);
    lanes.support = fma(weighted, d, lanes.support);
    lanes.square = fma(weighted, size, lanes.square);
    return weighted * inverse * Norm::slope(length);
  });
  lanes.add_to(sums, mu);
}

/// |v|^2 / 2 is smooth as it is, with g = v.
inline void add_quadratic_sums(const Block& block, const double* center, double /*mu*/, Sums& sums,
                               double* gradient) {
  LaneSums lanes;
  add_radial(block, center, gradient, [&](int i, Vec length, Vec /*inverse*/) {
    const Vec w = load(block.weights + i);
    lanes.weight += w;
    lanes.square = fma(w, length * length, lanes.square);
    return w;
  });
  lanes.support = lanes.square;
  lanes.cost = 0.5 * lanes.square;
  lanes.add_to(sums, 1);
}

struct LanePull {
  Vec curvature{};
  Vec near_weight{};
  Vec least = broadcast(kInfinity);
  Vec where{};

  /// Takes the points from i on. Returns w / length, or 0 for a point at the center.
  Vec add(int i, Vec w, Vec length, Vec inverse) {
    const Bits far = length > kLeastMu;
    const Vec factor = far ? w * inverse : Vec{};
    curvature += factor;
    near_weight += far ? Vec{} : w;
    where = length < least ? broadcast(i) : where;
    least = min(least, length);
    return factor;
  }

  /// The lowest position wins a tie, so that padding is never chosen.
  [[nodiscard]] Pull result(int count) const {
    Pull total{sum(curvature), sum(near_weight), least[0], static_cast<int>(where[0])};
    for (int lane = 1; lane < kLanes; ++lane) {
      const int position = static_cast<int>(where[lane]) + lane;
      const bool wins = (least[lane] < total.least_distance) & (position < count);
      total.nearest = wins ? position : total.nearest;
      total.least_distance = wins ? least[lane] : total.least_distance;
    }
    return total;
  }
};

/// Points at the center stay out of the gradient and the curvature.
template <class Norm>
Pull pull(const Block& block, const double* center, double* gradient) {
  LanePull lanes;
  add_radial(block, center, gradient, [&](int i, Vec length, Vec inverse) {
    return lanes.add(i, load(block.weights + i), length, inverse) * Norm::slope(length);
  });
  return lanes.result(block.count);
}

/// l1: mu g is v clipped to [-mu, mu].
struct BoxProjection {
  using Norm = Manhattan;
  static constexpr bool kSparse = false;
  static Vec level(const double* /*points*/, const double* /*center*/, int /*n*/, Vec /*value*/,
                   double mu) {
    return broadcast(mu);
  }
  static Vec size(Vec v, Vec /*value*/, Vec level) { return min(abs(v), level); }
};

/// linf: mu |g_c| = (level - gap_c)+, with gap_c = max|v| - |v_c| and the level at which these
/// add up to mu, or max|v| if that is lower. Gaps keep their digits however small mu is.
struct CrossProjection {
  using Norm = Chebyshev;
  static constexpr bool kSparse = true;
  static Vec level(const double* points, const double* center, int n, Vec value, double mu) {
    return level_among(n, value, mu, [&](int c) { return center[c] - coordinate(points, c); });
  }
  /// Among the coordinates offset(0) to offset(n - 1), which include all with a gap below mu.
  template <class Offset>
  static Vec level_among(int n, Vec value, double mu, Offset offset) {
    Vec level = min(value, broadcast(mu));
    double active = kLanes;  // Newton's method from above, until no coordinate drops out
    for (;;) {
      Vec total = broadcast(mu);
      Vec count{};
      for (int c = 0; c < n; ++c) {
        const Vec gap = value - abs(offset(c));
        const Bits inside = gap <= level;
        total = inside ? total + gap : total;
        count = inside ? count + 1 : count;
      }
      const double now = sum(count);
      if (now == active || now <= kLanes) return level;
      active = now;
      level = min(level, total / count);
    }
  }
  static Vec size(Vec v, Vec value, Vec level) { return max(level - (value - abs(v)), Vec{}); }
};

/// From so many coordinates on, most have no part in the linf gradient of any point of a vector.
constexpr int kSparseFrom = 8 * kLanes;
constexpr int kMostListed = 512;  // coordinates; more are taken in full

/// The largest |center - point|, in four folds that do not wait for each other.
inline Vec largest_offset(const double* points, const double* center, int n) {
  Vec folded[4]{};
  int c = 0;
  for (; c + 4 <= n; c += 4) {
    for (int u = 0; u < 4; ++u)
      folded[u] = Chebyshev::next(folded[u], center[c + u] - coordinate(points, c + u));
  }
  for (; c < n; ++c) folded[0] = Chebyshev::next(folded[0], center[c] - coordinate(points, c));
  return max(max(folded[0], folded[1]), max(folded[2], folded[3]));
}

/// The linf sums, from a list of the coordinates whose gap is below mu for a point of the vector.
inline void add_sparse_sums(const Block& block, const double* center, double mu, Sums& sums,
                            double* gradient) {
  const int n = block.n;
  const double inverse_mu = 1 / mu;
  LaneSums lanes;
  int listed[kMostListed + 1];
  for (int i = 0; i < block.count; i += kLanes) {
    const double* points = points_at(block, n, i);
    const Vec weight = load(block.weights + i);
    const Vec value = largest_offset(points, center, n);
    int count = 0;
    for (int c = 0; c < n && count < kMostListed; ++c) {
      listed[count] = c;
      count += any(value - abs(center[c] - coordinate(points, c)) <= mu) ? 1 : 0;
    }
    const bool all = count == kMostListed;
    if (all) count = n;
    const auto column = [&](int at) { return all ? at : listed[at]; };
    const auto offset = [&](int at) { return center[column(at)] - coordinate(points, column(at)); };
    const Vec level = CrossProjection::level_among(count, value, mu, offset);
    lanes.weight += weight;
    lanes.cost = fma(weight, value, lanes.cost);
    for (int at = 0; at < count; ++at) {
      const Vec v = offset(at);
      const Vec g = with_sign(CrossProjection::size(v, value, level) * inverse_mu, v);
      const Vec weighted = weight * g;
      gradient[column(at)] += sum(weighted);
      lanes.support = fma(weighted, v, lanes.support);
      lanes.square = fma(weighted, g, lanes.square);
    }
  }
  lanes.add_to(sums, mu);
}

template <class Projection>
void add_faceted_sums(const Block& block, const double* center, double mu, Sums& sums,
                      double* gradient) {
  const int n = block.n;
  if (Projection::kSparse && n >= kSparseFrom)
    return add_sparse_sums(block, center, mu, sums, gradient);
  const double inverse_mu = 1 / mu;
  LaneSums lanes;
  for (int first = 0; first < block.count; first += kChunk) {
    const int vectors = vectors_from(block, first);
    Vec value[kChunkVectors];
    Vec level[kChunkVectors];
    Vec weight[kChunkVectors];
    for (int u = 0; u < vectors; ++u) {
      const int i = first + u * kLanes;
      const double* points = points_at(block, n, i);
      weight[u] = load(block.weights + i);
      value[u] = fold<typename Projection::Norm>(points, center, n);
      level[u] = Projection::level(points, center, n, value[u], mu);
      lanes.weight += weight[u];
      lanes.cost = fma(weight[u], value[u], lanes.cost);
    }
    for (int c = 0; c < n; ++c) {
      Vec total{};
      for (int u = 0; u < vectors; ++u) {
        const Vec v = center[c] - coordinate(points_at(block, n, first + u * kLanes), c);
        const Vec g = with_sign(Projection::size(v, value[u], level[u]) * inverse_mu, v);
        const Vec weighted = weight[u] * g;
        total += weighted;
        lanes.support = fma(weighted, v, lanes.support);
        lanes.square = fma(weighted, g, lanes.square);
      }
      gradient[c] += sum(total);
    }
  }
  lanes.add_to(sums, mu);
}

/// Both arrays hold whole groups, with zero weights as padding.
inline Tally tally(const double* values, const double* weights, std::ptrdiff_t count,
                   double pivot) {
  Vec weight{};
  Vec below{};
  Vec deviation{};
  for (std::ptrdiff_t i = 0; i < count; i += kLanes) {
    const Vec v = load(values + i) - pivot;
    const Vec w = load(weights + i);
    weight += w;
    below += v < 0 ? w : Vec{};
    deviation = fma(w, abs(v), deviation);
  }
  return {sum(weight), sum(below), sum(deviation)};
}

}  // namespace mwcore::detail::MWCORE_ISA
