// Evaluates decision trees in the form that LightGBM writes, on rows without missing values.
#pragma once

#include <cstdint>
#include <vector>

#include "core/span.h"

namespace rerank {

class Forest {
 public:
  explicit Forest(size_t features) : features_(features) {}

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
  void add(const Tree& tree);

  size_t features() const { return features_; }
  // For each row, the sum of its leaves.
  std::vector<double> predict(Span<float> rows) const;

 private:
  struct Split {
    double threshold;
    uint32_t feature;
    int32_t children[2];  // As in a Tree, but numbered through the whole forest.
    uint32_t first_bits, last_bits;
  };

  bool goes_right(const Split& split, float value) const;

  size_t features_;
  std::vector<int32_t> roots_;
  std::vector<Split> splits_;
  std::vector<double> leaves_;
  std::vector<uint32_t> bits_;
};

}  // namespace rerank
