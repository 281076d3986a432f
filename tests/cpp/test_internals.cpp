// Each shortcut against the plain way.
#include <doctest/doctest.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <random>
#include <stdexcept>

#include "parts/pass.hpp"
#include "rig.hpp"
#include "samples.hpp"

namespace mwcore::tests {
namespace {

using namespace detail;

TEST_CASE("a pass sums the gradients of the envelope") {
  for (const int n : {1, 2, 9}) {
    const Matrix points = some_points(4500, n);
    const Matrix centers = some_points(5, n, 1);
    for (const Distance& distance : all_gauges(n)) {
      Rig rig(distance, n);
      Pass pass(rig.context, rows_of(points));
      Labels labels(points.rows());
      const CenterSums& sums = pass.run(Pass::Kind::nearest, centers, 0.3, labels.data());
      const Matrix offsets = centers(labels, Eigen::seqN(0, n)) - points;
      const Eigen::MatrixXd each = distance.gauge()->gradient(offsets, 0.3);
      Matrix gradient = Matrix::Zero(5, n);
      for (Index i = 0; i < points.rows(); ++i) gradient.row(labels[i]) += each.row(i);
      CHECK((sums.gradient() - gradient).norm() < 1e-7);
      CHECK(sums.cost().sum() ==
            doctest::Approx(plain_cost(points, centers, distance)).epsilon(1e-11));
    }
  }
}

void check_screen(const Matrix& points, const Matrix& centers) {
  Control control;
  Workspace plain(control);
  Workspace screened(control);
  CenterPointers pointers;
  const CenterList list = pointers.of(centers);
  const Rows rows = rows_of(points);
  const CenterList quantized = screened.screen.of(list, rows.n);
  Digit* tile = screened.tile.reserve(Index{kMostTilePoints} * quantized_width(rows.n));
  Cloud(rows, {nullptr, 0, rows.count}, plain).each([&](const Block& block, Index) {
    const auto same = [&](const auto* a, const auto* b) {
      return a == nullptr || std::equal(a, a + block.count, b);
    };
    for (const auto room : {&Workspace::nearest, &Workspace::two_nearest}) {
      const Nearest a = (plain.*room)(block.count);
      const Nearest b = (screened.*room)(block.count);
      kernels().l2.nearest(block, list, a);
      kernels().screened_nearest(block, quantized, b, tile);
      CHECK(same(a.label, b.label));
      CHECK(same(a.distance, b.distance));
      CHECK(same(a.second_label, b.second_label));
      CHECK(same(a.second_distance, b.second_distance));
    }
  });
}

TEST_CASE("the screen in 16 bits changes no bit") {
  for (const int n : {5, 16, 67}) {
    for (const Index k : {2, 37, 64, 300}) {
      const Matrix points = some_points(403, n);
      const Matrix centers = some_points(k, n, 1);
      for (const double scale : {1e-90, 1e-22, 1e-10, 1.0, 1e13, 1e19, 1e90}) {
        check_screen(scale * points, scale * centers);
        check_screen(scale * points, centers);
        check_screen(points.array() + scale, centers.array() + scale);
        Matrix outliers = points;
        outliers.row(70) *= scale;
        check_screen(outliers, outliers.middleRows(69, k));
        check_screen(outliers, centers);
      }
      check_screen(points.array().round(), centers.array().round());  // ties
      for (const double gap : {0.0, 1e-12, 1e-7, 1e-5, 1e-3}) {
        for (const int copies : {2, 3}) {  // that 16 bits cannot tell apart
          Matrix close = centers.replicate(copies, 1);
          close += gap * some_points(close.rows(), n, 2);
          check_screen(points, close);
        }
      }
    }
  }
}

TEST_CASE("a container's CPU quota is read") {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / std::to_string(std::random_device()());
  const auto write = [&](const char* name, const char* text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  };
  write("proc/self/cgroup", "0::/pod/job");
  write("sys/fs/cgroup/pod/job/cpu.max", "max 100000");
  CHECK(std::isinf(cpu_quota(root.string())));
  write("sys/fs/cgroup/pod/cpu.max", "250000 100000");
  CHECK(cpu_quota(root.string()) == 2.5);
  write("proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/abc");
  write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000");
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1");
  CHECK(std::isinf(cpu_quota(root.string())));
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000");
  CHECK(cpu_quota(root.string()) == 0.5);
  fs::remove_all(root);
}

TEST_CASE("the pool runs each task once and passes a failure on") {
  Control control;
  ThreadPool pool(4, control);
  std::atomic<Index> total{0};
  for (int job = 0; job < 200; ++job) pool.run(100, 1e9, [&](Index i, int) { total += i; });
  CHECK(total == 200 * 4950);
  const auto failing = [](Index i, int) {
    if (i == 77) throw std::runtime_error("task 77");
  };
  CHECK_THROWS_WITH(pool.run(100, 1e9, failing), "task 77");
}

}  // namespace
}  // namespace mwcore::tests
