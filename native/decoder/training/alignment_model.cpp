#include "decoder/training/alignment_model.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/interrupt.h"
#include "decoder/training/parallel_corpus.h"
#include "text/alignment.h"

namespace rerank {
namespace {

constexpr int kModel1Rounds = 5, kHmmRounds = 5;
constexpr int kMaxJump = 5;  // Longer jumps share a probability.
constexpr double kNullProbability = 0.03;
constexpr double kFloor = 1e-9;

// t(to | from). Each word has a prior count of 1 for itself and less for words spelt like it, which
// ties a misspelling to its correction even if it occurs once.
class TranslationTable {
 public:
  TranslationTable(const std::vector<uint32_t>& copies, const Vocabulary& vocabulary)
      : copies_(copies), vocabulary_(vocabulary) {}

  uint32_t entry(WordId from, WordId to) {
    const auto [index, added] = pairs_.insert(pack(from, to));
    if (added) {
      const double alike = spelling_similarity(vocabulary_.word(from), vocabulary_.word(to));
      priors_.push_back(from == to ? 1.0 + copies_[from] : 0.5 * alike * alike * alike * alike);
      counts_.push_back(0.01);
    }
    return index;
  }

  double probability(uint32_t entry) const { return probabilities_[entry]; }
  void expect(uint32_t entry, double count) { counts_[entry] += count; }

  void maximise() {
    std::vector<double> totals(copies_.size());
    for (size_t word = 0; word < totals.size(); ++word) totals[word] = 1.0 + copies_[word];
    for (uint32_t at = 0; at < pairs_.size(); ++at) {
      const uint64_t pair = pairs_.key(at);
      totals[high_half(pair)] +=
          counts_[at] + (high_half(pair) == low_half(pair) ? 0 : priors_[at]);
    }
    probabilities_.resize(pairs_.size());
    for (uint32_t at = 0; at < pairs_.size(); ++at) {
      probabilities_[at] = kFloor + (counts_[at] + priors_[at]) / totals[high_half(pairs_.key(at))];
      counts_[at] = 0;
    }
  }

 private:
  const std::vector<uint32_t>& copies_;
  const Vocabulary& vocabulary_;
  KeyIndex pairs_;
  std::vector<double> priors_, counts_, probabilities_;
};

// The table entries of a segment: a row for each generated word. Column 0 is the null word, and
// column i is word i - 1; as an HMM state, i is the last word that generated one, and 0 the start.
struct Grid {
  size_t rows, columns;
  std::vector<uint32_t> entries;

  uint32_t at(size_t row, size_t column) const { return entries[row * columns + column]; }
};

class Hmm {
 public:
  explicit Hmm(TranslationTable& table) : table_(table) {
    jumps_.fill(0.03);
    jumps_[jump(0, 1)] = 0.7;
  }

  // The forward-backward algorithm, with each row scaled to sum to 1.
  void expect(const Grid& grid) {
    const size_t width = grid.columns;
    set_transitions(width);
    std::vector<double> forward((grid.rows + 1) * width), scales(grid.rows);
    forward[0] = 1;
    for (size_t row = 0; row < grid.rows; ++row) {
      const double* before = &forward[row * width];
      double* after = &forward[(row + 1) * width];
      set_emissions(grid, row);
      for (size_t from = 0; from < width; ++from) {
        after[from] += before[from] * emissions_[0];
        for (size_t to = 1; to < width; ++to) after[to] += before[from] * step(from, to);
      }
      scales[row] = std::accumulate(after, after + width, 0.0);
      for (size_t to = 0; to < width; ++to) after[to] /= scales[row];
    }

    std::vector<double> after(width, 1.0), before(width);
    for (size_t row = grid.rows; row-- > 0; after.swap(before)) {
      set_emissions(grid, row);
      for (size_t from = 0; from < width; ++from) {
        const double reached = forward[row * width + from];
        before[from] = emissions_[0] * after[from] / scales[row];
        table_.expect(grid.at(row, 0), reached * before[from]);
        for (size_t to = 1; to < width; ++to) {
          const double onward = step(from, to) * after[to] / scales[row];
          before[from] += onward;
          table_.expect(grid.at(row, to), reached * onward);
          jump_counts_[jump(from, to)] += reached * onward;
        }
      }
    }
  }

  void maximise() {
    // Moves are so rare that without a floor they would be explained away by the null word.
    const double floor = 0.01 * std::accumulate(jump_counts_.begin(), jump_counts_.end(), 1.0);
    for (size_t at = 0; at < jumps_.size(); ++at) jumps_[at] = jump_counts_[at] + floor;
    jump_counts_.fill(0);
  }

  std::vector<int> viterbi(const Grid& grid) {
    const size_t width = grid.columns;
    set_transitions(width);
    constexpr int kByNull = -1;
    std::vector<int> came_from(grid.rows * width, kByNull);
    std::vector<double> before(width), after(width);
    before[0] = 1;
    for (size_t row = 0; row < grid.rows; ++row) {
      set_emissions(grid, row);
      for (size_t to = 0; to < width; ++to) {
        after[to] = before[to] * emissions_[0];
        for (size_t from = 0; to > 0 && from < width; ++from) {
          if (before[from] * step(from, to) <= after[to]) continue;
          after[to] = before[from] * step(from, to);
          came_from[row * width + to] = static_cast<int>(from);
        }
      }
      const double best = *std::max_element(after.begin(), after.end());
      for (size_t to = 0; to < width; ++to) before[to] = after[to] / best;
    }
    std::vector<int> positions(grid.rows, -1);
    auto state = static_cast<int>(std::max_element(before.begin(), before.end()) - before.begin());
    for (size_t row = grid.rows; row-- > 0;) {
      const int previous = came_from[row * width + state];
      if (previous == kByNull) continue;
      positions[row] = state - 1;
      state = previous;
    }
    return positions;
  }

 private:
  static size_t jump(size_t from, size_t to) {
    return std::clamp(static_cast<int>(to) - static_cast<int>(from), -kMaxJump, kMaxJump) +
           kMaxJump;
  }

  double step(size_t from, size_t to) const {
    return transitions_[from * emissions_.size() + to] * emissions_[to];
  }

  // Not renormalised within the segment: it is cut from a sentence, in which the jumps past its
  // ends exist, and staying on its last word must not become likely for want of them.
  void set_transitions(size_t width) {
    check_interrupt();
    const double total = std::accumulate(jumps_.begin(), jumps_.end(), 0.0);
    transitions_.resize(width * width);
    for (size_t from = 0; from < width; ++from) {
      for (size_t to = 1; to < width; ++to) {
        transitions_[from * width + to] = (1 - kNullProbability) * jumps_[jump(from, to)] / total;
      }
    }
  }

  void set_emissions(const Grid& grid, size_t row) {
    emissions_.resize(grid.columns);
    for (size_t at = 0; at < grid.columns; ++at)
      emissions_[at] = table_.probability(grid.at(row, at));
    emissions_[0] *= kNullProbability;
  }

  TranslationTable& table_;
  std::array<double, 2 * kMaxJump + 1> jumps_, jump_counts_{};
  std::vector<double> transitions_, emissions_;
};

void expect_model1(const Grid& grid, TranslationTable& table) {
  check_interrupt();
  for (size_t row = 0; row < grid.rows; ++row) {
    double total = 0;
    for (size_t at = 0; at < grid.columns; ++at) total += table.probability(grid.at(row, at));
    for (size_t at = 0; at < grid.columns; ++at) {
      table.expect(grid.at(row, at), table.probability(grid.at(row, at)) / total);
    }
  }
}

}  // namespace

std::vector<std::vector<int>> align_one_way(const std::vector<Segment>& segments,
                                            const std::vector<uint32_t>& copies,
                                            const Vocabulary& vocabulary) {
  TranslationTable table(copies, vocabulary);
  std::vector<Grid> grids;
  for (const Segment& segment : segments) {
    check_interrupt();
    Grid& grid = grids.emplace_back(Grid{segment.to.size(), segment.from.size() + 1, {}});
    for (const WordId to : segment.to) {
      grid.entries.push_back(table.entry(ParallelCorpus::kNull, to));
      for (const WordId from : segment.from) grid.entries.push_back(table.entry(from, to));
    }
  }
  table.maximise();
  for (int round = 0; round < kModel1Rounds; ++round) {
    for (const Grid& grid : grids) expect_model1(grid, table);
    table.maximise();
  }
  Hmm hmm(table);
  for (int round = 0; round < kHmmRounds; ++round) {
    for (const Grid& grid : grids) hmm.expect(grid);
    table.maximise();
    hmm.maximise();
  }
  std::vector<std::vector<int>> alignments;
  for (const Grid& grid : grids) alignments.push_back(hmm.viterbi(grid));
  return alignments;
}

}  // namespace rerank
