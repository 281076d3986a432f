#include "solvers/free/wide/quantized_points.hpp"

namespace mwcore::detail {
namespace {

constexpr Index kMostKeptDigits = 48000000;  // 96 MB
constexpr Index kKeptRun = 256;              // rows for a thread at a time
constexpr Index kCacheLine = 64;
constexpr Index kMostPrefetched = 1536;  // bytes; by then the processor follows by itself

}  // namespace

QuantizedPoints::QuantizedPoints(Context& context, const Rows& rows, const Frame& frame,
                                 std::vector<Drawn> sample)
    : rows_(rows), frame_(frame), sample_(std::move(sample)) {
  const Index numbers = size() * frame.width;
  if (numbers > kMostKeptDigits) return;
  std::vector<Quantized> kept(size());
  Digit* digits = digits_.reserve(numbers);
  context.for_runs(size(), kKeptRun, static_cast<double>(numbers),
                   [&](const Selection& run, int thread) {
                     for (Index i = run.first; i < run.first + run.count; ++i) {
                       if (!sample_.empty() && i + 1 < size()) prefetch(i + 1);
                       kept[i] = quantize(i, digits + i * frame.width, context.workspace(thread));
                     }
                   });
  kept_ = std::move(kept);
}

Quantized QuantizedPoints::quantize(Index i, Digit* digits, Workspace& workspace) const {
  workspace.spend(frame_.width);
  return kernels().quantized.quantize(rows_, row(i), frame_, digits,
                                      workspace.offsets.reserve(frame_.width));
}

void QuantizedPoints::prefetch(Index i) const {
  const auto fetch = [](const void* first, Index bytes) {
    for (Index at = 0; at < std::min(bytes, kMostPrefetched); at += kCacheLine)
      __builtin_prefetch(static_cast<const char*>(first) + at);
  };
  if (!kept_.empty()) {
    __builtin_prefetch(&kept_[i]);
    fetch(digits_.data() + i * frame_.width, frame_.width * Index{sizeof(Digit)});
  } else if (rows_.column_stride == 1) {
    const Index bytes = rows_.single ? sizeof(float) : sizeof(double);
    fetch(static_cast<const char*>(rows_.data) + row(i) * rows_.row_stride * bytes,
          rows_.n * bytes);
  }
}

}  // namespace mwcore::detail
