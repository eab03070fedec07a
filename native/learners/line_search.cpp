#include "learners/line_search.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/interrupt.h"

namespace rerank {
namespace {

// Features are sums of 32-bit numbers, so lines that should be parallel differ by rounding.
constexpr double kParallel = 1e-6;
constexpr double kSamePoint = 1e-9;

struct Line {
  double intercept, slope;
  size_t row;
};

struct Change {
  double at;
  size_t from, to;
};

// Follows the upper envelope from the left, which costs lines x corners; corners are few. Returns
// the first row on it. Ties go to the earlier row.
size_t follow_envelope(std::vector<Line>& lines, std::vector<Change>& changes) {
  Line top = lines[0];
  for (const Line& line : lines) {
    const double steeper = line.slope - top.slope;
    if (steeper < -kParallel || (steeper <= kParallel && line.intercept > top.intercept))
      top = line;
  }
  const size_t first = top.row;
  for (;;) {
    size_t left = 0, next = 0;
    double at = HUGE_VAL;
    for (const Line line : lines) {
      if (line.slope - top.slope <= kParallel) continue;
      const double crossing = (top.intercept - line.intercept) / (line.slope - top.slope);
      if (crossing < at) std::tie(at, next) = std::tie(crossing, left);
      lines[left++] = line;
    }
    if (at == HUGE_VAL) return first;
    lines.resize(left);
    changes.push_back({at, top.row, lines[next].row});
    top = lines[next];
  }
}

}  // namespace

LineSweep sweep_line(const Pool& pool, Span<double> weights, Span<double> direction) {
  std::vector<double> total(pool.width);
  const auto statistics = [&](size_t row) { return &pool.statistics[row * pool.width]; };
  std::vector<Change> changes;
  std::vector<Line> lines;
  for (size_t sentence = 0; sentence + 1 < pool.offsets.size(); ++sentence) {
    check_interrupt(sentence);
    lines.clear();
    for (auto row = pool.offsets[sentence]; row < pool.offsets[sentence + 1]; ++row) {
      const float* features = &pool.features[row * pool.dimensions];
      Line line{0, 0, static_cast<size_t>(row)};
      for (size_t at = 0; at < pool.dimensions; ++at) {
        line.intercept += weights[at] * features[at];
        line.slope += direction[at] * features[at];
      }
      lines.push_back(line);
    }
    const double* first = statistics(follow_envelope(lines, changes));
    for (size_t at = 0; at < pool.width; ++at) total[at] += first[at];
  }

  const auto idle = [&](const Change& change) {
    const double* from = statistics(change.from);
    return std::equal(from, from + pool.width, statistics(change.to));
  };
  changes.erase(std::remove_if(changes.begin(), changes.end(), idle), changes.end());
  std::stable_sort(changes.begin(), changes.end(),
                   [](const Change& a, const Change& b) { return a.at < b.at; });
  LineSweep sweep;
  for (const Change& change : changes) {
    if (sweep.breakpoints.empty() || change.at - sweep.breakpoints.back() > kSamePoint) {
      sweep.breakpoints.push_back(change.at);
      sweep.totals.insert(sweep.totals.end(), total.begin(), total.end());
    }
    for (size_t at = 0; at < pool.width; ++at) {
      total[at] += statistics(change.to)[at] - statistics(change.from)[at];
    }
  }
  sweep.totals.insert(sweep.totals.end(), total.begin(), total.end());
  return sweep;
}

}  // namespace rerank
