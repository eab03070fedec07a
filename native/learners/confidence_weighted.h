// Confidence-weighted linear classification (Dredze, Crammer and Pereira 2008).
#pragma once

#include <cstdint>
#include <vector>

#include "core/span.h"

namespace rerank {

// Examples with `width` active features each. No feature occurs twice in an example.
struct Examples {
  Span<int32_t> features;
  Span<float> values;
  Span<bool> labels;
  size_t width;
};

// A Gaussian over weight vectors, with a diagonal covariance.
struct WeightBelief {
  WeightBelief(size_t dimensions, double spread)
      : mean(dimensions), variance(dimensions, spread), average(dimensions) {}

  std::vector<double> mean, variance;
  std::vector<double> average;  // Of `mean`, after each example of the training.
};

// Visits the examples in `order`. Each moves the belief as little as it can while making its margin
// at least `phi` times that margin's variance.
void update_belief(WeightBelief& belief, const Examples& examples, Span<int64_t> order, double phi);

}  // namespace rerank
