#include "learners/indicators.h"

#include <algorithm>

#include "core/interrupt.h"

namespace rerank {

// In both, the ignored columns share a spare place, which is quicker than a branch.

std::vector<double> Indicators::by_row(Span<double> weights) const {
  std::vector<float> padded(weights.begin(), weights.end());
  padded.resize(width + 1);
  std::vector<double> sums(firsts.size() - 1);
  for (size_t row = 0; row < sums.size(); ++row) {
    check_interrupt(row);
    float sum = 0;
    for (const size_t column : columns.slice(firsts[row], firsts[row + 1])) {
      sum += padded[std::min(column, width)];
    }
    sums[row] = sum;
  }
  return sums;
}

std::vector<double> Indicators::by_column(Span<double> amounts) const {
  std::vector<double> sums(width + 1);
  for (size_t row = 0; row < amounts.size(); ++row) {
    check_interrupt(row);
    const double amount = amounts[row];
    for (const size_t column : columns.slice(firsts[row], firsts[row + 1])) {
      sums[std::min(column, width)] += amount;
    }
  }
  sums.pop_back();
  return sums;
}

}  // namespace rerank
