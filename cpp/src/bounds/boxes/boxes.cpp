#include "bounds/boxes/boxes.hpp"

#include <cmath>

#include "geometry/sphere.hpp"

namespace mwcore::detail {
namespace {

constexpr double kDistanceRounding = 1e-11;  // of a gauge's value
constexpr double kSmallestSide = 1e-15;      // of its coordinate; half of it would not be exact
// On the globe.
constexpr double kPlaceRounding = 1e-9;  // kilometres
constexpr double kFarRounding = 1e-7;    // of an arc near the antipode
constexpr double kQuarterTurn = kEarthRadius * kPi / 2;

Box::Triple on_globe(const Box::Triple& place) {
  const double scale = kEarthRadius / std::hypot(place[0], place[1], place[2]);
  return {scale * place[0], scale * place[1], scale * place[2]};
}

/// Of the cube from -1 to 1.
std::vector<Box> faces(int n) {
  std::vector<Box> all(2 * static_cast<std::size_t>(n));
  for (int face = 0; face < 2 * n; ++face) {
    std::fill_n(all[face].half.begin(), n, 1);
    all[face].half[face / 2] = 0;
    all[face].middle[face / 2] = face % 2 == 0 ? 1 : -1;
  }
  return all;
}

}  // namespace

Boxes::Boxes(const Metric& metric, int n, Workspace& workspace) : metric_(metric), n_(n) {
  if (!metric.traits().flat) return;
  const Matrix zero = Matrix::Zero(1, n);
  const Rows rows = rows_of(zero);
  Cloud origin(rows, {nullptr, 0, 1}, workspace);
  lengths_ = {};
  for (int face = 0; face < 2 * n; ++face) {
    double length = 0;
    distances(faces(n)[face].middle, origin, &length);
    lengths_[face / 2] += length;
  }
  least_length_ = INFINITY;
  for (const Box& face : faces(n)) least_length_ = std::min(least_length_, least_on(face, origin));
}

/// A lower bound on the gauge over a box, within a factor of 2.
double Boxes::least_on(const Box& box, Cloud& origin) const {  // NOLINT(misc-no-recursion)
  std::array<double, 1 + (1 << kMostProofDimensions)> table{};
  measure(box, origin, table.data());
  const double least = *std::min_element(table.begin(), table.begin() + 1 + corners());
  std::array<Box, 2> halves;
  if (2 * least >= table[0] || !split(box, halves)) return least;
  return std::min(least_on(halves[0], origin), least_on(halves[1], origin));
}

std::vector<Box> Boxes::around(const Matrix& points, double reach) const {
  if (!metric_.traits().flat) return faces(3);
  if (!(least_length_ > 0)) return {};
  Box box;
  for (int c = 0; c < n_; ++c) {
    const double low = points.col(c).minCoeff();
    const double high = points.col(c).maxCoeff();
    const double side =
        high - low + 2 * reach / least_length_ + 4 * kSmallestSide * std::max(-low, high);
    box.half[c] = std::exp2(std::ceil(std::log2(side + std::numeric_limits<double>::min())) + 1);
    box.middle[c] = std::round((low + high) / 2 / box.half[c]) * box.half[c];
  }
  return {box};
}

bool Boxes::split(const Box& box, std::array<Box, 2>& halves) const {
  int longest = 0;
  for (int c = 1; c < n_; ++c) {
    if (box.half[c] * lengths_[c] > box.half[longest] * lengths_[longest]) longest = c;
  }
  const double size = metric_.traits().flat ? std::abs(box.middle[longest]) : 1000;
  if (box.half[longest] <= kSmallestSide * size + kLeastMu) return false;
  halves = {box, box};
  for (const int side : {0, 1}) {
    halves[side].half[longest] /= 2;
    halves[side].middle[longest] += (2 * side - 1) * halves[side].half[longest];
  }
  return true;
}

Vector Boxes::middle(const Box& box) const {
  const Box::Triple place = metric_.traits().flat ? box.middle : on_globe(box.middle);
  return ConstCoordinates(place.data(), n_);
}

Box::Triple Boxes::corner(const Box& box, int number) const {
  Box::Triple place = box.middle;
  for (int c = 0; c < n_; ++c) {
    if (box.half[c] == 0) continue;
    place[c] += number % 2 == 0 ? box.half[c] : -box.half[c];
    number /= 2;
  }
  return place;
}

void Boxes::distances(const Box::Triple& place, Cloud& points, double* row) const {
  points.each([&](const Block& block, Index first) {
    std::copy_n(metric_.distances(block, place.data(), points.workspace()), block.count,
                row + first);
  });
}

void Boxes::measure(const Box& box, Cloud& points, double* table) const {
  if (!metric_.traits().flat) return measure_on_globe(box, points, table);
  Eigen::Map<Matrix> rows(table, 1 + corners(), points.size());
  distances(box.middle, points, table);
  for (int number = 0; number < corners(); ++number) {  // each is another's mirror image
    auto row = rows.row(1 + number);
    distances(corner(box, number), points, row.data());
    row = (2 - kDistanceRounding) * rows.row(0) - (1 + kDistanceRounding) * row;
  }
}

/// An arc is convex up to a quarter turn from its point, and concave beyond. Where a box has both,
/// the triangle inequality stands in.
void Boxes::measure_on_globe(const Box& box, Cloud& points, double* table) const {
  Eigen::Map<Matrix> rows(table, 1 + corners(), points.size());
  const Box::Triple place = on_globe(box.middle);
  const Eigen::Vector3d center(place.data());
  distances(place, points, table);
  double chord = 0;
  for (int number = 0; number < corners(); ++number)
    chord =
        std::max(chord, (Eigen::Vector3d(on_globe(corner(box, number)).data()) - center).norm());
  const double radius = 2 * kEarthRadius * std::asin(chord / (2 * kEarthRadius)) + kPlaceRounding;
  const bool all_near = rows.row(0).maxCoeff() + radius < kQuarterTurn;
  Vector direct(all_near ? 0 : points.size());
  for (int number = 0; number < corners(); ++number) {
    const Box::Triple own = on_globe(corner(box, number));
    Box::Triple mirrored{};
    const Eigen::Vector3d vertex(own.data());
    Coordinates(mirrored.data(), 3) =
        2 * center.dot(vertex) / center.squaredNorm() * center - vertex;
    auto row = rows.row(1 + number);
    distances(mirrored, points, row.data());
    row = (2 - kDistanceRounding) * rows.row(0) - row;
    if (!all_near) distances(own, points, direct.data());
    for (Index i = 0; i < direct.size(); ++i) {
      if (table[i] + radius < kQuarterTurn) continue;
      row[i] = table[i] - radius > kQuarterTurn ? direct[i] * (1 - kFarRounding)
                                                : table[i] * (1 - kFarRounding) - radius;
    }
    row.array() -= kPlaceRounding;
  }
}

}  // namespace mwcore::detail
