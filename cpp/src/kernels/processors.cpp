#include "kernels/processors.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif
#ifdef _WIN32
#define NOMINMAX 1
#include <windows.h>
#endif
#ifdef MWCORE_X86_KERNELS
#include <cpuid.h>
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

std::string environment_variable(const char* name) {
#ifdef _WIN32  // each C runtime has its own copy for getenv, and Python may change another's
  std::array<char, 256> value{};  // a longer one has no meaning to us
  const DWORD length = GetEnvironmentVariableA(name, value.data(), value.size());
  return length < value.size() ? value.data() : "";
#else
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
#endif
}

/// By the instruction, as __builtin_cpu_supports needs a library that clang-cl does not link.
VectorUnits vector_units() {
  VectorUnits units;
#ifdef MWCORE_X86_KERNELS
  constexpr unsigned kAvxRegisters = 0x06;  // in XCR0
  constexpr unsigned kAvx512Registers = 0xE6;
  const auto has = [](unsigned bits, unsigned all) { return (bits & all) == all; };
  unsigned a = 0;
  unsigned b = 0;
  unsigned c = 0;
  unsigned d = 0;
  if (__get_cpuid(1, &a, &b, &c, &d) == 0 || !has(c, bit_OSXSAVE | bit_AVX | bit_FMA)) return units;
  if (__get_cpuid_count(7, 0, &a, &b, &c, &d) == 0) return units;
  unsigned saved = 0;
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  units.avx2 = has(saved, kAvxRegisters) && has(b, bit_AVX2);
  units.avx512 = units.avx2 && has(saved, kAvx512Registers) &&
                 has(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL | bit_AVX512BW);
#endif
  return units;
}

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
  const auto limit = std::strtoll(environment_variable("OMP_NUM_THREADS").c_str(), nullptr, 10);
  if (limit > 0) count = std::min(count, static_cast<double>(limit));
  return static_cast<int>(count);
}

}  // namespace mwcore::detail
