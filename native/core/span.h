#pragma once

#include <cstddef>
#include <vector>

#include "core/error.h"

namespace rerank {

// A read-only view of an array that someone else owns.
template <class T>
class Span {
 public:
  Span() = default;
  Span(const T* data, size_t size) : data_(data), size_(size) {}
  template <class Allocator>
  Span(const std::vector<T, Allocator>& values) : data_(values.data()), size_(values.size()) {}

  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T& operator[](size_t index) const { return data_[index]; }

  // `at` and `slice` check their bounds, for indices that come from a file.
  const T& at(size_t index) const {
    if (index >= size_) fail_damaged();
    return data_[index];
  }
  Span slice(size_t from, size_t to) const {
    if (from > to || to > size_) fail_damaged();
    return {data_ + from, to - from};
  }

 private:
  const T* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace rerank
