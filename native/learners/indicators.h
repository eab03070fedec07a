// Products with a sparse matrix of ones, which need not be stored.
#pragma once

#include <cstdint>
#include <vector>

#include "core/span.h"

namespace rerank {

// Row r has a 1 in each of columns[firsts[r]] to columns[firsts[r + 1]], exclusive. Columns from
// `width` on are ignored.
struct Indicators {
  Span<uint32_t> columns;
  Span<int64_t> firsts;
  size_t width;

  // For each row, the sum of its columns' weights.
  std::vector<double> by_row(Span<double> weights) const;
  // For each column, the sum of its rows' amounts.
  std::vector<double> by_column(Span<double> amounts) const;
};

}  // namespace rerank
