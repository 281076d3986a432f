#include "kernels/processors.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

namespace mwcore::detail {
namespace {

/// Version 2 of control groups writes "max" for no quota, and version 1 writes -1.
double quota_in(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : INFINITY;
}

}  // namespace

double cpu_quota(const std::string& root) {
  double least = INFINITY;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {  // NUMBER:CONTROLLERS:PATH
    const std::size_t first = line.find(':') + 1;
    const std::size_t last = line.find(':', first);
    if (last == std::string::npos) continue;
    const std::string controllers = line.substr(first, last - first);
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos)
      continue;
    const std::string mount =
        root + (controllers.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu");
    // A parent's quota binds too, and a container often sees its own group as the root.
    for (std::string path = "/" + line.substr(last + 1); !path.empty();) {
      least = std::min(least, quota_in(mount + path));
      path.resize(path.rfind('/'));
    }
  }
  return least;
}

int default_threads() {
  double count = std::max(1U, std::thread::hardware_concurrency());
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) count = CPU_COUNT(&allowed);
  static const double quota = cpu_quota("");  // reading it takes longer than a small solve
  count = std::min(count, std::ceil(quota));
#endif
  if (const char* variable = std::getenv("OMP_NUM_THREADS")) {
    const long limit = std::strtol(variable, nullptr, 10);
    if (limit > 0) count = std::min(count, static_cast<double>(limit));
  }
  return static_cast<int>(count);
}

}  // namespace mwcore::detail
