#include "learners/mira.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/interrupt.h"

namespace rerank {
namespace {

template <class Visit>
void for_each_feature(const MiraPool& pool, size_t row, Visit visit) {
  for (size_t at = 0; at < pool.dimensions; ++at) visit(at, pool.dense[row * pool.dimensions + at]);
  for (auto at = pool.first_sparse[row]; at < pool.first_sparse[row + 1]; ++at) {
    visit(pool.dimensions + pool.sparse_columns[at], pool.sparse_values[at]);
  }
}

struct Choice {
  size_t row = 0;
  double merit = -HUGE_VAL;

  void consider(size_t other, double its_merit) {
    if (its_merit > merit) *this = {other, its_merit};
  }
};

}  // namespace

std::vector<double> run_mira_epoch(const MiraPool& pool, Span<int64_t> order, double limit,
                                   std::vector<double>& weights) {
  std::vector<double> mean = weights, difference(weights.size());
  for (size_t turn = 0; turn < order.size(); ++turn) {
    check_interrupt();
    Choice hope, fear;
    for (auto row = pool.offsets[order[turn]]; row < pool.offsets[order[turn] + 1]; ++row) {
      double score = 0;
      for_each_feature(pool, row, [&](size_t at, float value) { score += weights[at] * value; });
      hope.consider(row, score + pool.gains[row]);
      fear.consider(row, score - pool.gains[row]);
    }
    const double loss = fear.merit - hope.merit + 2 * pool.gains[hope.row];
    if (!(loss > 0) || hope.row == fear.row) continue;

    const auto for_both = [&](auto visit) {
      for_each_feature(pool, hope.row, visit);
      for_each_feature(pool, fear.row, [&](size_t at, float value) { visit(at, -value); });
    };
    double norm = 0;
    for_both([&](size_t at, float value) { difference[at] += value; });
    for_both([&](size_t at, float value) { norm += difference[at] * value; });
    const double step = norm > 0 ? std::min(limit, loss / norm) : 0;
    const double share = static_cast<double>(order.size() - turn) / order.size();
    for_both([&](size_t at, float) {
      const double change = step * std::exchange(difference[at], 0);
      weights[at] += change;
      mean[at] += share * change;
    });
  }
  return mean;
}

}  // namespace rerank
