// The few nearest of many quantized centers, for a tile of points, at the speed of a matrix
// product.
#pragma once

#include "kernels/quantized.hpp"

namespace mwcore::detail::MWCORE_ISA {

constexpr int kTilePoints = 2 * kPairLanes;
static_assert(kTilePoints <= kMostTilePoints);

struct Tile {
  Digit* digits;  // columns c and c + 1 of point i are at c * kTilePoints + 2 i, for an even c
  int columns;    // an even number
  float step[kTilePoints];
  float square[kTilePoints];

  [[nodiscard]] Digit* at(std::ptrdiff_t c, std::ptrdiff_t i) const {
    return digits + c * kTilePoints + 2 * i;
  }
};

/// For each point of a tile, the `Kept` least squared distances, rounded down, and their centers.
/// Squares are held as their bits, which have the same order.
template <int Kept>
class Shortlists {
 public:
  Shortlists(const Tile& tile, const Quantized* centers, int k) {
    for (int first = 0; first < k; first += kBatch) {
      const int count = k - first < kBatch ? k - first : kBatch;
      DigitPairs keys[2][Kept];
      for (int rank = 0; rank < Kept; ++rank) keys[0][rank] = keys[1][rank] = DigitPairs{} + kFar;
      int j = 0;
      for (; j + kAtOnce <= count; j += kAtOnce) compete<kAtOnce>(tile, centers + first, j, keys);
      for (; j < count; ++j) compete<1>(tile, centers + first, j, keys);
      merge(keys[0], first, 0);
      merge(keys[1], first, 1);
    }
  }

  [[nodiscard]] Candidate of(int point, int rank) const {
    const Id bits = squares_[point / kPairLanes][rank][point % kPairLanes];
    return {load_as_vector<float>(&bits), centers_[point / kPairLanes][rank][point % kPairLanes]};
  }

 private:
  /// A key is a square whose last bits are the center's number in a batch, so that it sorts whole.
  static constexpr int kBatch = 256;
  static constexpr Id kFar = 0x7F800000;  // infinity
  static constexpr int kAtOnce = 4;       // centers; the registers hold their products

  template <int Count>
  [[gnu::always_inline]] static void compete(const Tile& tile, const Quantized* centers, int first,
                                             DigitPairs (&keys)[2][Kept]) {
    const Digit* digits[Count];
    for (int j = 0; j < Count; ++j) digits[j] = centers[first + j].digits;
    DigitPairs products[Count][2]{};
#pragma GCC unroll 2
    for (std::ptrdiff_t c = 0; c < tile.columns; c += 2) {
      const auto low = load_as_vector<DigitPairs>(tile.at(c, 0));
      const auto high = load_as_vector<DigitPairs>(tile.at(c, kPairLanes));
#pragma GCC unroll 8
      for (int j = 0; j < Count; ++j) {
        const DigitPairs pair = DigitPairs{} + load_as_vector<Id>(digits[j] + c);
        products[j][0] += pair_products(low, pair);
        products[j][1] += pair_products(high, pair);
      }
    }
#pragma GCC unroll 2
    for (std::ptrdiff_t half = 0; half < 2; ++half) {
      const Singles steps = 2 * load_as_vector<Singles>(tile.step + half * kPairLanes);
      const auto lengths = load_as_vector<Singles>(tile.square + half * kPairLanes);
#pragma GCC unroll 8
      for (int j = 0; j < Count; ++j) {
        const Quantized& center = centers[first + j];
        const Singles square =
            (lengths + center.square) -
            __builtin_convertvector(products[j][half], Singles) * center.step * steps;
        const auto bits = reinterpret_cast<DigitPairs>(square);
        insert(((bits > 0 ? bits : DigitPairs{}) & -kBatch) | (first + j), keys[half]);
      }
    }
  }

  [[gnu::always_inline]] static void insert(DigitPairs key, DigitPairs* keys) {
#pragma GCC unroll 8
    for (int rank = 0; rank < Kept; ++rank) {
      const DigitPairs held = keys[rank];
      keys[rank] = key < held ? key : held;
      key = key > held ? key : held;
    }
  }

  void merge(const DigitPairs* keys, int first, int half) {
    for (int from = 0; from < Kept; ++from) {
      DigitPairs square = keys[from] & -kBatch;
      DigitPairs center = (keys[from] & (kBatch - 1)) + first;
      for (int rank = from; rank < (first == 0 ? from + 1 : Kept); ++rank) {
        const DigitPairs held_square = first == 0 ? square : squares_[half][rank];
        const DigitPairs held_center = first == 0 ? center : centers_[half][rank];
        const DigitPairs wins = square < held_square;
        squares_[half][rank] = wins ? square : held_square;
        centers_[half][rank] = wins ? center : held_center;
        square = wins ? held_square : square;
        center = wins ? held_center : center;
      }
    }
  }

  DigitPairs squares_[2][Kept]{};
  DigitPairs centers_[2][Kept]{};
};

/// A short tile is filled up with copies of its first point.
inline void fill_tile(const Quantized* points, int count, Tile& tile) {
  for (int i = 0; i < kTilePoints; i += 4) {
    const Digit* rows[4];
    for (int lane = 0; lane < 4; ++lane) {
      const Quantized& point = points[i + lane < count ? i + lane : 0];
      rows[lane] = point.digits;
      tile.step[i + lane] = point.step;
      tile.square[i + lane] = point.square;
    }
    for (int c = 0; c < tile.columns; c += 8) {
      Quad v[4];
      for (int lane = 0; lane < 4; ++lane) v[lane] = load_as_vector<Quad>(rows[lane] + c);
      transpose(v);
      for (int pair = 0; pair < 4; ++pair)
        std::memcpy(tile.at(c + 2 * pair, i), &v[pair], sizeof(Quad));
    }
  }
}

inline void shortlist_rows(const Quantized* points, int count, const Quantized* centers, int k,
                           int width, Candidate* out, Digit* digits) {
  Tile tile{};
  tile.digits = digits;
  tile.columns = width;
  for (int first = 0; first < count; first += kTilePoints) {
    fill_tile(points + first, count - first, tile);
    const Shortlists<kListed> lists(tile, centers, k);
    for (int i = 0; i < kTilePoints && first + i < count; ++i) {
      for (int rank = 0; rank < kListed; ++rank) *out++ = lists.of(i, rank);
    }
  }
}

}  // namespace mwcore::detail::MWCORE_ISA
