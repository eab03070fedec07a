// The inner loop of k-best batch MIRA (Cherry and Foster 2012).
#pragma once

#include <cstdint>
#include <vector>

#include "core/span.h"

namespace rerank {

// Sentence s has rows [offsets[s], offsets[s + 1]). A row is `dimensions` dense features, and the
// sparse ones [first_sparse[row], first_sparse[row + 1]), whose weights follow the dense ones.
struct MiraPool {
  Span<float> dense;
  size_t dimensions;
  Span<int64_t> first_sparse;
  Span<int32_t> sparse_columns;
  Span<float> sparse_values;
  Span<double> gains;
  Span<int64_t> offsets;
};

// Visits the sentences in `order`. Each moves the weights, by a step of at most `limit`, until the
// hypothesis that is best in score plus gain beats the one that is best in score less gain by the
// difference of their gains. Returns the mean of the weights after each sentence.
std::vector<double> run_mira_epoch(const MiraPool& pool, Span<int64_t> order, double limit,
                                   std::vector<double>& weights);

}  // namespace rerank
