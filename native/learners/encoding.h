// Columns of categories and numbers as the sparse rows of a linear model.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/span.h"

namespace rerank {

// Dimension 0 is the bias, the known categories follow, and then each column's knots. A number is
// shared between its two nearest knots.
struct Encoding {
  template <class T>
  struct Column {
    const T* values;
    ptrdiff_t stride;

    T operator[](size_t row) const { return values[static_cast<ptrdiff_t>(row) * stride]; }
  };

  Span<uint64_t> categories;  // Sorted hashes.
  // For 2^n equal ranges of hashes, where the categories in each begin; and then where they end.
  Span<int64_t> buckets;
  std::vector<std::vector<double>> knots;  // Ascending, for each column of numbers.
  std::vector<Column<uint64_t>> hashes;
  std::vector<Column<double>> numbers;
  size_t size;  // Of each column.

  // Throws FormatError unless the parts fit together.
  void check() const;

  size_t width() const { return 1 + hashes.size() + 2 * numbers.size(); }
  // Dimensions and values, `width` of each in a row. An unknown category has a value of 0.
  std::pair<std::vector<int32_t>, std::vector<float>> rows() const;
  // The product of each row with the weights.
  std::vector<double> weigh(Span<double> weights) const;

 private:
  template <class Take>
  void for_each_entry(Take take) const;
};

}  // namespace rerank
