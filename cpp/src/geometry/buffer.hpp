// Scratch memory for the kernels.
#pragma once

#include <memory>
#include <new>

#include "kernels/block.hpp"
#include "mwcore/points.hpp"

namespace mwcore::detail {

inline Index padded(Index count) { return (count + kGroup - 1) / kGroup * kGroup; }

template <class Container>
Index size_of(const Container& container) {
  return static_cast<Index>(container.size());
}

/// Uninitialised memory on a cache-line boundary.
template <class T>
class Buffer {
 public:
  /// Room for `count` elements. The contents are lost when it has to grow.
  T* reserve(Index count) {
    if (count > capacity_) {
      capacity_ = 0;
      data_.reset();
      const Index capacity = padded(count + count / 4);
      data_.reset(static_cast<T*>(::operator new(capacity * sizeof(T), kAlignment)));
      capacity_ = capacity;
    }
    return data_.get();
  }
  [[nodiscard]] T* data() const { return data_.get(); }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Release {
    void operator()(T* data) const { ::operator delete(data, kAlignment); }
  };
  std::unique_ptr<T, Release> data_;
  Index capacity_ = 0;
};

}  // namespace mwcore::detail
