// The exact line search of minimum error rate training (Och 2003).
#pragma once

#include <cstdint>
#include <vector>

#include "core/span.h"

namespace rerank {

// The hypotheses of a tuning set. Sentence s has rows [offsets[s], offsets[s + 1]), at least one.
struct Pool {
  Span<float> features;     // A row of `dimensions` values for each hypothesis.
  Span<double> statistics;  // A row of `width` values for each hypothesis.
  Span<int64_t> offsets;
  size_t dimensions, width;
};

struct LineSweep {
  std::vector<double> breakpoints;  // Ascending.
  // The summed statistics of the best hypotheses, for each interval that the breakpoints leave.
  std::vector<double> totals;
};

// How the best hypotheses change along weights + t * direction, for every t.
LineSweep sweep_line(const Pool& pool, Span<double> weights, Span<double> direction);

}  // namespace rerank
