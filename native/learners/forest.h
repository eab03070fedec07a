// Evaluates decision trees in the form that LightGBM writes, on rows without missing values.
#pragma once

#include <cstdint>
#include <vector>

#include "core/span.h"

namespace rerank {

class Forest {
 public:
  // A child of 0 or more is a split, and ~child is a leaf. Bit 0 of a split's kind says that it is
  // categorical: its threshold then numbers a range of `bits`, which has the values that go left.
  struct Tree {
    std::vector<uint32_t> features, kinds;
    std::vector<double> thresholds;
    std::vector<int32_t> lefts, rights;
    std::vector<double> leaves;
    std::vector<uint32_t> bit_ranges, bits;
  };
  // Throws FormatError unless every path ends in a leaf.
  Forest(size_t features, const std::vector<Tree>& trees);

  size_t features() const { return thresholds_.size(); }
  // A matrix with a column for each feature. The steps are in floats.
  struct Rows {
    const float* values;
    size_t size;
    ptrdiff_t row_step, column_step;
  };
  // For each row, the sum of its leaves.
  std::vector<double> predict(const Rows& rows) const;

 private:
  struct Split {
    uint32_t feature;
    uint32_t bin;  // Values in higher bins go right.
    uint32_t
        children[2];  // Its tree's leaves are numbered first, then from `most_leaves_` its splits.
    // If it is categorical: its place in `turns_`, and the least category that it does not know.
    size_t first_turn;
    uint32_t categories;
  };

  void add(const Tree& tree);
  template <class Small>
  void predict(const Rows& rows, std::vector<double>& sums) const;

  // Of each feature, ascending. A value's bin is the number of those that it exceeds.
  std::vector<std::vector<float>> thresholds_;
  size_t most_leaves_ = 1, most_bins_ = 1;
  std::vector<Split> splits_;
  std::vector<size_t> first_splits_{0};  // By tree. Each has one more leaf than splits.
  std::vector<double> leaves_;
  std::vector<uint8_t> turns_;  // For each category of each split, 1 if it goes right.
  std::vector<bool> is_categorical_;
};

}  // namespace rerank
