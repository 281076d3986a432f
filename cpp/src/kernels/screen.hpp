// The nearest centers under l2, for many centers in many dimensions. Quantized distances bound the
// true ones from below, at an eighth of their cost. The most promising centers are then measured as
// in nearest.hpp. Where the bounds do not rule out all the others, the points take the plain path,
// so the answer is the same to the last bit.
#pragma once

#include "kernels/load.hpp"
#include "kernels/nearest.hpp"
#include "kernels/shortlist.hpp"

namespace mwcore::detail::MWCORE_ISA {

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

/// Leaders that meet the centers in any order.
template <bool Two>
struct UnorderedLeaders : Leaders<Two> {
  void offer_any(Vec value, Vec index) {
    const Bits wins = (value < this->best) | ((value == this->best) & (index < this->label));
    if constexpr (Two) {
      const Bits follows =
          (value < this->second) | ((value == this->second) & (index < this->second_label));
      this->second_label = wins ? this->label : follows ? index : this->second_label;
      this->second = min(this->second, max(this->best, value));
    }
    this->label = wins ? index : this->label;
    this->best = min(this->best, value);
  }
};

/// Rounding moves a vector v by at most e |v|. So a center x within d of a point a has a quantized
/// distance of at most d + e (|a| + |x|), where |x| <= |a| + d.
template <bool Two>
class Screen {
 public:
  Screen(const Block& block, CenterList list, const Nearest& out, Digit* digits)
      : block_(block),
        list_(list),
        out_(out),
        frame_(list.quantized->frame),
        rounding_(0.501 * __builtin_sqrt(block.n) / kDigitsLength + kSingleRounding),
        longest_(kMoreThanRounded * __builtin_sqrt(list.quantized->longest_square)) {
    tile_.digits = digits;
    tile_.columns = block.n + block.n % 2;
  }

  void run() {
    int first = 0;
    // Where 16 bits cannot tell the centers apart, they are soon given up.
    for (int lead = kTileVectors; lead >= 0 && first < block_.count; first += kTilePoints)
      lead += kTileVectors / 2 - run_tile(first);
    nearest_from<Euclidean, 0, Two>(block_, first, list_, out_);
  }

 private:
  static constexpr int kKept = Two ? 5 : 4;  // the last only bounds the rest
  static constexpr int kTileVectors = kTilePoints / kLanes;
  static constexpr double kSingleRounding = 0x1p-20;  // sixteen times that of one operation
  static constexpr double kMoreThanRounded = 1.01;
  static constexpr double kUnderflow = 1e-150;  // a shorter distance has no digits in its square

  /// Returns the number of vectors of points that had to take the plain path.
  int run_tile(int first) {
    const int left = (block_.count - first + kLanes - 1) / kLanes;
    const int vectors = left < kTileVectors ? left : kTileVectors;
    Vec lengths[kTileVectors];
    quantize_points(first, vectors, lengths);
    const Shortlists<kKept> lists(tile_, list_.quantized->rows, list_.count);
    int doubts = 0;
    for (int u = 0; u < vectors; ++u) {
      const int i = first + u * kLanes;
      if (confirm(i, lists, u * kLanes, lengths[u])) continue;
      nearest_run<Euclidean, 0, 1, Two>(block_, i, list_, out_);
      ++doubts;
    }
    return doubts;
  }

  /// A short tile is filled up with copies of its first points.
  void quantize_points(int first, int vectors, Vec* lengths) {
    const int n = block_.n;
    const double* origin = frame_.origin;
    const double* points[kTileVectors];
    Vec squares[kTileVectors]{};
    for (int u = 0; u < kTileVectors; ++u)
      points[u] = points_at(block_, n, first + (u < vectors ? u * kLanes : 0));
    for (int c = 0; c < n; ++c) {
#pragma GCC unroll 4
      for (int u = 0; u < kTileVectors; ++u) {
        const Vec a = (coordinate(points[u], c) - origin[c]) * frame_.factor;
        squares[u] = fma(a, a, squares[u]);
      }
    }
    for (std::ptrdiff_t u = 0; u < kTileVectors; ++u) {
      const Bits usable = (squares[u] > kLeastSquare) & (squares[u] < kMostSquare);
      lengths[u] = sqrt(squares[u]);
      const Vec step = usable ? lengths[u] / kDigitsLength : Vec{};
      const Vec rounded =
          write_digits(points[u], usable ? frame_.factor / step : Vec{}, u * kLanes);
      store(tile_.step + u * kLanes, step);
      store(tile_.square + u * kLanes, rounded * step * step);
    }
  }

  /// Returns the sum of their squares.
  Vec write_digits(const double* points, Vec scale, std::ptrdiff_t offset) const {
    constexpr double kRounder = 0x1.8p52;  // a sum with it has the rounded number as its last bits
    const Tile tile = tile_;
    const int n = block_.n;
    const double* origin = frame_.origin;
    const auto rounded = [&](int c) {
      return fma(coordinate(points, c) - origin[c], scale, broadcast(kRounder));
    };
    Vec squares[2]{};
    for (int c = 0; c < n; c += 2) {
      const Vec low = rounded(c);
      const Vec high = c + 1 < n ? rounded(c + 1) : broadcast(kRounder);
      squares[0] = fma(low - kRounder, low - kRounder, squares[0]);
      squares[1] = fma(high - kRounder, high - kRounder, squares[1]);
      const IdVec pairs = __builtin_convertvector(
          (bits_of(low) & 0xFFFF) | ((bits_of(high) & 0xFFFF) << 16), IdVec);
      std::memcpy(tile.at(c, offset), &pairs, sizeof pairs);
    }
    return squares[0] + squares[1];
  }

  /// The greatest quantized square of a center whose true one is at most `square`.
  [[nodiscard]] Vec ceiling(Vec square, Vec length) const {
    const Vec distance = (sqrt(square) + kUnderflow) * frame_.factor;
    const Vec other = min(length + distance, broadcast(longest_));
    const Vec most = distance + rounding_ * (length + other) + 3 * __builtin_sqrt(kLeastSquare);
    const Vec bound =
        most * most + kSingleRounding * (length * length + other * other + most * most);
    const Vec reach = 2 * (length + distance);
    return reach * reach < kMostSquare ? bound : broadcast(kInfinity);
  }

  /// Writes the answer for the points from i on, unless a center off their lists may belong in it.
  [[nodiscard]] bool confirm(int i, const Shortlists<kKept>& lists, int offset, Vec length) const {
    UnorderedLeaders<Two> leaders;
    for (int rank = 0; rank < kKept; ++rank) {
      const double* centers[kLanes];
      Vec index{};
      Vec bound{};
      for (int lane = 0; lane < kLanes; ++lane) {
        const Candidate candidate = lists.of(offset + lane, rank);
        centers[lane] = list_.centers[candidate.center];
        index[lane] = candidate.center;
        bound[lane] = candidate.square;
      }
      if (rank > (Two ? 1 : 0)) {
        const Bits sure = bound > ceiling(Two ? leaders.second : leaders.best, length);
        if (sum(sure ? Vec{} : broadcast(1)) == 0) {
          leaders.template write<Euclidean>(out_, i);
          return true;
        }
      }
      const Vec square = fold_pairs(points_at(block_, block_.n, i), centers, block_.n);
      leaders.offer_any(bound < kInfinity ? square : broadcast(kInfinity), index);
    }
    return false;
  }

  const Block& block_;
  CenterList list_;
  const Nearest& out_;
  Frame frame_;
  double rounding_;  // e
  double longest_;   // of the centers
  Tile tile_{};
};

inline void screened_nearest(const Block& block, CenterList list, const Nearest& out, Digit* tile) {
  if (out.second_label != nullptr) return Screen<true>(block, list, out, tile).run();
  Screen<false>(block, list, out, tile).run();
}

}  // namespace mwcore::detail::MWCORE_ISA
