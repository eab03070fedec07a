#include "learners/encoding.h"

#include <algorithm>

#include "core/interrupt.h"
#include "core/portable.h"

namespace rerank {

void Encoding::check() const {
  if (buckets.size() < 2 || knots.size() != numbers.size()) fail_damaged();
  for (const std::vector<double>& own : knots) {
    if (own.size() < 2) fail_damaged();
  }
}

// Calls `take(row, place in the row, dimension, value)`.
template <class Take>
void Encoding::for_each_entry(Take take) const {
  constexpr size_t kBlock = 128;
  for (size_t first = 0; first < size; first += kBlock) {
    check_interrupt(first);
    const size_t last = std::min(first + kBlock, size);
    size_t place = 0, dimension = 1 + categories.size();
    for (size_t row = first; row < last; ++row) take(row, place, 0, 1.0f);
    for (const Column<uint64_t>& column : hashes) {
      ++place;
      Span<uint64_t> near[kBlock];
      for (size_t row = first; row < last; ++row) {
        const int64_t* range = &buckets[(column[row] >> 32) * (buckets.size() - 1) >> 32];
        near[row - first] = categories.slice(range[0], range[1]);
        fetch_early(near[row - first].begin());
      }
      for (size_t row = first; row < last; ++row) {
        const Span<uint64_t> own = near[row - first];
        const uint64_t* found = std::find(own.begin(), own.end(), column[row]);
        const bool is_known = found != own.end();
        take(row, place, is_known ? 1 + (found - categories.begin()) : 0, is_known);
      }
    }
    for (size_t at = 0; at < numbers.size(); ++at, place += 2) {
      const Span<double> own(knots[at]);
      for (size_t row = first; row < last; ++row) {
        const double value = numbers[at][row];
        size_t below = 0;
        for (size_t knot = 1; knot + 1 < own.size(); ++knot) below += value >= own[knot];
        const double share = (value - own[below]) / (own[below + 1] - own[below]);
        const double above = std::max(0.0, std::min(share, 1.0));
        take(row, place + 1, dimension + below, static_cast<float>(1 - above));
        take(row, place + 2, dimension + below + 1, static_cast<float>(above));
      }
      dimension += own.size();
    }
  }
}

std::pair<std::vector<int32_t>, std::vector<float>> Encoding::rows() const {
  const size_t step = width();
  std::vector<int32_t> dimensions(size * step);
  std::vector<float> values(size * step);
  for_each_entry([&](size_t row, size_t place, size_t dimension, float value) {
    dimensions[row * step + place] = static_cast<int32_t>(dimension);
    values[row * step + place] = value;
  });
  return {std::move(dimensions), std::move(values)};
}

std::vector<double> Encoding::weigh(Span<double> weights) const {
  size_t dimensions = 1 + categories.size();
  for (const std::vector<double>& own : knots) dimensions += own.size();
  if (weights.size() < dimensions) fail_damaged();
  std::vector<double> sums(size);
  for_each_entry([&](size_t row, size_t, size_t dimension, float value) {
    sums[row] += weights[dimension] * value;
  });
  return sums;
}

}  // namespace rerank
