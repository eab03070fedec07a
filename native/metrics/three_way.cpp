#include "metrics/three_way.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/interrupt.h"

namespace rerank {
namespace {

constexpr uint32_t kGap = 0;
constexpr int kGapCost = 2, kMismatchCost = 3, kFar = 30'000;
constexpr size_t kMaxCells = 8'000'000;

int pair_cost(uint32_t a, uint32_t b) {
  return a == b ? 0 : a == kGap || b == kGap ? kGapCost : kMismatchCost;
}

void count(uint32_t source, uint32_t hypothesis, uint32_t reference, ColumnCounts& counts) {
  if (hypothesis == reference) {
    ++(source == reference ? counts.true_negatives : counts.true_positives);
    return;
  }
  counts.false_positives += hypothesis != source;
  counts.false_negatives += reference != source;
  counts.both += hypothesis != source && reference != source;
}

// The cost of aligning each prefix of one sequence with each prefix of another.
class Table {
 public:
  Table(const Symbols& a, const Symbols& b)
      : width_(b.size() + 1), costs_((a.size() + 1) * width_) {
    for (size_t j = 0; j < width_; ++j) costs_[j] = static_cast<int16_t>(j * kGapCost);
    for (size_t i = 0; i < a.size(); ++i) {
      const int16_t* above = &costs_[i * width_];
      int16_t* row = &costs_[(i + 1) * width_];
      int left = row[0] = static_cast<int16_t>(above[0] + kGapCost);
      for (size_t j = 0; j < b.size(); ++j) {
        const int across = above[j] + (a[i] == b[j] ? 0 : kMismatchCost);
        left = std::min(std::min(across, above[j + 1] + kGapCost), left + kGapCost);
        row[j + 1] = static_cast<int16_t>(left);
      }
    }
  }

  // Each cost becomes how much dearer the best alignment through that point is than the best.
  static Table slack(const Symbols& a, const Symbols& b, int& best) {
    Table table(a, b);
    const Table backwards({a.rbegin(), a.rend()}, {b.rbegin(), b.rend()});
    const int cost = table.costs_.back();
    auto rest = backwards.costs_.rbegin();
    for (int16_t& cell : table.costs_) cell = static_cast<int16_t>(cell + *rest++ - cost);
    best += cost;
    return table;
  }

  int operator()(size_t i, size_t j) const { return costs_[i * width_ + j]; }

 private:
  size_t width_;
  std::vector<int16_t> costs_;
};

// The columns of the best alignment of two sequences, from right to left.
std::vector<std::array<uint32_t, 2>> align_pair(const Symbols& a, const Symbols& b) {
  const Table costs(a, b);
  std::vector<std::array<uint32_t, 2>> columns;
  for (size_t i = a.size(), j = b.size(); i > 0 || j > 0;) {
    if (i > 0 && j > 0 && costs(i, j) == costs(i - 1, j - 1) + pair_cost(a[i - 1], b[j - 1])) {
      columns.push_back({a[--i], b[--j]});
    } else if (i > 0 && costs(i, j) == costs(i - 1, j) + kGapCost) {
      columns.push_back({a[--i], kGap});
    } else {
      columns.push_back({kGap, b[--j]});
    }
  }
  return columns;
}

ColumnCounts count_through_source(const Symbols& source, const Symbols& hypothesis,
                                  const Symbols& reference) {
  const auto made = align_pair(source, hypothesis), wanted = align_pair(source, reference);
  ColumnCounts counts;
  for (auto h = made.begin(), r = wanted.begin(); h != made.end() || r != wanted.end();) {
    const bool h_inserts = h != made.end() && (*h)[0] == kGap;
    const bool r_inserts = r != wanted.end() && (*r)[0] == kGap;
    if (h_inserts || r_inserts) {
      count(kGap, h_inserts ? (*h++)[1] : kGap, r_inserts ? (*r++)[1] : kGap, counts);
    } else {
      count((*h)[0], (*h)[1], (*r)[1], counts);
      ++h, ++r;
    }
  }
  return counts;
}

// The cubic table, filled only where the three pairwise alignments leave room for a best path
// (Carrillo and Lipman 1988). The room is widened until the path found is provably the best.
class Cube {
 public:
  Cube(const Symbols& source, const Symbols& hypothesis, const Symbols& reference)
      : s_(source),
        h_(hypothesis),
        r_(reference),
        sh_(Table::slack(s_, h_, least_)),
        sr_(Table::slack(s_, r_, least_)),
        hr_(Table::slack(h_, r_, least_)) {}

  std::optional<ColumnCounts> count_columns() {
    for (int room = 2;;) {
      if (!fill(room)) return std::nullopt;
      const int excess = cost({s_.size(), h_.size(), r_.size()}) - least_;
      if (excess <= room) break;
      room = std::min(excess, 4 * room);
    }
    ColumnCounts counts;
    for (Point at{s_.size(), h_.size(), r_.size()}; at != Point{};) {
      for (const Point& move : kMoves) {
        if (cost_by(at, move) != cost(at)) continue;
        count(move[0] ? s_[at[0] - 1] : kGap, move[1] ? h_[at[1] - 1] : kGap,
              move[2] ? r_[at[2] - 1] : kGap, counts);
        at = {at[0] - move[0], at[1] - move[1], at[2] - move[2]};
        break;
      }
    }
    return counts;
  }

 private:
  using Point = std::array<size_t, 3>;
  static constexpr std::array<Point, 7> kMoves{
      {{1, 1, 1}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  // The cells kept for one point of the source and the hypothesis.
  struct Run {
    uint32_t offset;
    uint16_t first, size;
  };

  int cost(const Point& at) const {
    const Run& run = runs_[at[0] * (h_.size() + 1) + at[1]];
    return at[2] - run.first < run.size ? cells_[run.offset + at[2] - run.first] : kFar;
  }

  int cost_by(const Point& at, const Point& move) const {
    if (at[0] < move[0] || at[1] < move[1] || at[2] < move[2]) return kFar;
    const Point from{at[0] - move[0], at[1] - move[1], at[2] - move[2]};
    const uint32_t s = move[0] ? s_[from[0]] : kGap, h = move[1] ? h_[from[1]] : kGap,
                   r = move[2] ? r_[from[2]] : kGap;
    return cost(from) + pair_cost(s, h) + pair_cost(s, r) + pair_cost(h, r);
  }

  bool fill(int room) {
    runs_.assign((s_.size() + 1) * (h_.size() + 1), {});
    cells_.clear();
    for (size_t i = 0; i <= s_.size(); ++i) {
      check_interrupt();
      size_t low = 0, high = r_.size() + 1;
      while (sr_(i, low) > room) ++low;
      while (sr_(i, high - 1) > room) --high;
      for (size_t j = 0; j <= h_.size(); ++j) {
        if (sh_(i, j) > room) continue;
        if ((work_ += high - low) > kMaxCells) return false;
        const auto outside = [&](size_t k) { return sh_(i, j) + sr_(i, k) + hr_(j, k) > room; };
        size_t first = low, last = high;
        while (first < last && outside(first)) ++first;
        while (first < last && outside(last - 1)) --last;
        Run& run = runs_[i * (h_.size() + 1) + j];
        run = {static_cast<uint32_t>(cells_.size()), static_cast<uint16_t>(first), 0};
        for (size_t k = first; k < last; ++k, ++run.size) {
          int best = i + j + k == 0 ? 0 : kFar;
          for (const Point& move : kMoves) best = std::min(best, cost_by({i, j, k}, move));
          cells_.push_back(static_cast<int16_t>(best));
        }
      }
    }
    return true;
  }

  const Symbols &s_, &h_, &r_;
  int least_ = 0;  // No alignment of all three costs less than its three pairs' best.
  Table sh_, sr_, hr_;
  std::vector<Run> runs_;
  std::vector<int16_t> cells_;
  size_t work_ = 0;
};

}  // namespace

ColumnCounts count_columns(const Symbols& source, const Symbols& hypothesis,
                           const Symbols& reference) {
  ColumnCounts counts;
  if (hypothesis == source) {
    for (const auto [s, r] : align_pair(source, reference)) count(s, s, r, counts);
  } else if (reference == source) {
    for (const auto [s, h] : align_pair(source, hypothesis)) count(s, h, s, counts);
  } else if (const auto exact = Cube(source, hypothesis, reference).count_columns()) {
    counts = *exact;
  } else {
    counts = count_through_source(source, hypothesis, reference);
    counts.bounded = true;
  }
  return counts;
}

}  // namespace rerank
