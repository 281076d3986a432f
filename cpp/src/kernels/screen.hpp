// The nearest centers under l2, for many centers in many dimensions. Inner products in single
// precision bound each squared distance from below, at a quarter of the cost of computing it. The
// most promising centers are then measured as in nearest.hpp. Where the bounds do not rule out all
// the others, the points take the plain path, so the answer is the same to the last bit.
#pragma once

#include "kernels/load.hpp"
#include "kernels/nearest.hpp"

namespace mwcore::detail::MWCORE_ISA {

constexpr int kSingleLanes = 2 * kLanes;
using Singles = float __attribute__((vector_size(sizeof(Vec))));
using SingleIds = Id __attribute__((vector_size(sizeof(Vec))));

/// A product is rounded either way: the bounds allow for both.
inline Singles add_product(Singles total, float a, Singles b) {
#if defined(__AVX512F__)
  return _mm512_fmadd_ps(_mm512_set1_ps(a), b, total);
#elif defined(__AVX2__)
  return _mm256_fmadd_ps(_mm256_set1_ps(a), b, total);
#else
  return total + a * b;
#endif
}

/// The `Kept` lowest bounds with their centers, and the lowest of the rest.
template <int Kept>
struct Shortlist {
  Singles bound[Kept + 1];
  SingleIds label[Kept]{};

  Shortlist() {
    for (Singles& each : bound) each = Singles{} + __builtin_inff();
  }

  void offer(Singles value, SingleIds index) {
    for (int rank = 0; rank < Kept; ++rank) {
      const SingleIds wins = value < bound[rank];
      const Singles loser = wins ? bound[rank] : value;
      const SingleIds loser_index = wins ? label[rank] : index;
      bound[rank] = wins ? value : bound[rank];
      label[rank] = wins ? index : label[rank];
      value = loser;
      index = loser_index;
    }
    bound[Kept] = value < bound[Kept] ? value : bound[Kept];
  }
};

/// The squared distance of each of a vector of points from its own center.
inline Vec fold_pairs(const double* points, const double* const* centers, int n) {
  Vec folded{};
  int c = 0;
  for (; c + kLanes <= n; c += kLanes) {
    Vec v[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) v[lane] = load(centers[lane] + c);
    transpose(v);
    for (int l = 0; l < kLanes; ++l)
      folded = Euclidean::next(folded, v[l] - coordinate(points, c + l));
  }
  for (; c < n; ++c) {
    Vec v{};
    for (int lane = 0; lane < kLanes; ++lane) v[lane] = centers[lane][c];
    folded = Euclidean::next(folded, v - coordinate(points, c));
  }
  return folded;
}

/// With a point a and a center x taken from an origin near the block's first point,
///   |x - a|^2 >= shrink (|x|^2 + |a|^2) - 2 <x, a> - kUnderflow
/// where shrink leaves twice the room that rounding needs.
template <bool Two>
class Screen {
 public:
  Screen(const Block& block, CenterList list, const Nearest& out, float* scratch)
      : block_(block),
        list_(list),
        out_(out),
        n_(block.n),
        shrink_(1 - 0x1p-23 * (block.n + 8)),
        tile_(scratch),
        origin_(tile_ + n_ * kTilePoints),
        centers_(origin_ + n_) {}

  void run() {
    int first = 0;
    // Where single precision cannot tell the centers apart, it is soon given up.
    for (int lead = convert_centers() ? 1 : -1; lead >= 0 && first < block_.count;
         first += kTilePoints) {
      lead += kTileVectors / 2 - run_tile(first);
    }
    nearest_from<Euclidean, 0, Two>(block_, first, list_, out_);
  }

 private:
  static constexpr int kKept = Two ? 2 : 1;
  static constexpr int kTileVectors = 4;
  static constexpr int kTilePoints = kTileVectors * kLanes;
  static constexpr int kTileCenters = kLanes == 8 ? 8 : 4;  // as many as the registers hold
  static_assert(kTilePoints + 1 + kTileCenters <= kScreenSpare);
  // Squared lengths between these are safe from overflow, and from slow subnormal numbers.
  static constexpr double kLeastSquare = 1e-20;
  static constexpr double kMostSquare = 1e30;
  static constexpr double kUnderflow = 1e-30;

  /// -2 x, then shrink |x|^2.
  [[nodiscard]] float* center(int j) const { return centers_ + j * (n_ + 1); }

  /// Returns the number of vectors of points that had to take the plain path.
  int run_tile(int first) {
    const int left = (block_.count - first + kLanes - 1) / kLanes;
    const int vectors = left < kTileVectors ? left : kTileVectors;
    Vec squares[kTileVectors];
    convert_points(first, vectors, squares);
    Shortlist<kKept> shortlists[2];
    for (int j = 0; j < list_.count; j += kTileCenters) compete_roughly(j, shortlists);
    int doubts = 0;
    for (int u = 0; u < vectors; ++u) {
      const int i = first + u * kLanes;
      if (confirm(i, shortlists[u / 2], u % 2 * kLanes, squares[u])) continue;
      nearest_run<Euclidean, 0, 1, Two>(block_, i, list_, out_);
      ++doubts;
    }
    return doubts;
  }

  /// False if their scale does not suit single precision.
  bool convert_centers() {
    for (std::ptrdiff_t c = 0; c < n_; ++c)
      origin_[c] = static_cast<float>(block_.coordinates[c * kGroup]);
    double most = 0;
    for (int j = 0; j < list_.count; ++j) {
      const double* from = list_.centers[j];
      float* to = center(j);
      Vec squares{};
      int c = 0;
      for (; c + kLanes <= n_; c += kLanes) {
        const Vec x = load(from + c) - load(origin_ + c);
        squares = fma(x, x, squares);
        store(to + c, -2 * x);
      }
      double square = sum(squares);
      for (; c < n_; ++c) {
        const double x = from[c] - origin_[c];
        square += x * x;
        to[c] = static_cast<float>(-2 * x);
      }
      if (!(square < kMostSquare)) return false;
      most = square > most ? square : most;
      to[n_] = static_cast<float>(shrink_ * square);
    }
    for (int j = list_.count; j % kTileCenters != 0; ++j) {
      std::memset(center(j), 0, n_ * sizeof(float));
      center(j)[n_] = __builtin_inff();
    }
    return most > kLeastSquare;
  }

  /// A short tile is filled up with copies of its first points.
  void convert_points(int first, int vectors, Vec* squares) {
    const double* points[kTileVectors];
    for (int u = 0; u < kTileVectors; ++u) {
      points[u] = points_at(block_, block_.n, first + (u < vectors ? u * kLanes : 0));
      squares[u] = Vec{};
    }
    for (int c = 0; c < n_; ++c) {
      const double origin = origin_[c];
      float* row = tile_ + std::ptrdiff_t{c} * kTilePoints;
#pragma GCC unroll 4
      for (std::ptrdiff_t u = 0; u < kTileVectors; ++u) {
        const Vec a = coordinate(points[u], c) - origin;
        squares[u] = fma(a, a, squares[u]);
        store(row + u * kLanes, a);
      }
    }
  }

  [[gnu::always_inline]] void compete_roughly(int first, Shortlist<kKept>* shortlists) const {
    Singles products[kTileCenters][2]{};
    for (std::ptrdiff_t c = 0; c < n_; ++c) {
      Singles low;
      Singles high;
      std::memcpy(&low, tile_ + c * kTilePoints, sizeof low);
      std::memcpy(&high, tile_ + c * kTilePoints + kSingleLanes, sizeof high);
#pragma GCC unroll 8
      for (int j = 0; j < kTileCenters; ++j) {
        products[j][0] = add_product(products[j][0], center(first + j)[c], low);
        products[j][1] = add_product(products[j][1], center(first + j)[c], high);
      }
    }
#pragma GCC unroll 8
    for (int j = 0; j < kTileCenters; ++j) {
      const SingleIds index = SingleIds{} + (first + j);
      shortlists[0].offer(products[j][0] + center(first + j)[n_], index);
      shortlists[1].offer(products[j][1] + center(first + j)[n_], index);
    }
  }

  /// Writes the answer for the points from i on, unless a center off the shortlist may belong in
  /// it.
  [[nodiscard]] bool confirm(int i, const Shortlist<kKept>& shortlist, int offset,
                             Vec square) const {
    Leaders<Two> leaders;
    for (int rank = 0; rank < kKept; ++rank) {  // in the list's order, which settles a tie
      const SingleIds one = shortlist.label[rank];
      const SingleIds other = shortlist.label[kKept - 1 - rank];
      const SingleIds labels = shortlist.label[0] <= shortlist.label[kKept - 1] ? one : other;
      const double* centers[kLanes];
      Vec index{};
      for (int lane = 0; lane < kLanes; ++lane) {
        centers[lane] = list_.centers[labels[offset + lane]];
        index[lane] = labels[offset + lane];
      }
      leaders.offer(fold_pairs(points_at(block_, block_.n, i), centers, block_.n), index);
    }
    const Vec rest = load(reinterpret_cast<const float*>(&shortlist.bound[kKept]) + offset);
    const Vec margin = rest + shrink_ * square - (Two ? leaders.second : leaders.best);
    const Bits sure = (margin > kUnderflow) & (square < kMostSquare);
    if (sum(sure ? Vec{} : broadcast(1)) > 0) return false;
    leaders.template write<Euclidean>(out_, i);
    return true;
  }

  const Block& block_;
  CenterList list_;
  const Nearest& out_;
  std::ptrdiff_t n_;
  double shrink_;
  float* tile_;  // coordinate c of the tile's point i is at c * kTilePoints + i
  float* origin_;
  float* centers_;
};

inline void screened_nearest(const Block& block, CenterList list, const Nearest& out,
                             float* scratch) {
  if (out.second_label != nullptr) return Screen<true>(block, list, out, scratch).run();
  Screen<false>(block, list, out, scratch).run();
}

}  // namespace mwcore::detail::MWCORE_ISA
