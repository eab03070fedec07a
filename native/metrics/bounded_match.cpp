#include "metrics/bounded_match.h"

#include <algorithm>

#include "core/key_index.h"

namespace rerank {
namespace {

// One number orders paths by matches, then steps, then unmatched edits.
constexpr int64_t kEditCost = 1, kStepCost = 1 << 16, kMatchCost = -(int64_t{1} << 32);
constexpr int64_t kUnreached = INT64_MAX / 2;

// The best way to a node, either between edits or inside an unmatched one.
struct Path {
  int64_t cost = kUnreached;
  uint32_t history = kNone;  // The last finished edit.
  uint32_t next_gold = 0;    // Gold insertions before this one are used up.
  uint16_t open_i = 0, open_j = 0;

  Path plus(int64_t more) const { return {cost + more, history, next_gold, open_i, open_j}; }
  void improve(const Path& other) {
    if (other.cost < cost) *this = other;
  }
};

struct Finished {
  Edit edit;
  uint32_t previous;
};

// The fewest tokens kept on a way through the lattice that makes this edit; kNone if there is none.
uint32_t fewest_kept(const EditLattice& lattice, const Edit& edit) {
  const size_t width = edit.to - edit.from + 1;
  std::vector<uint32_t> kept((edit.end - edit.start + 1) * width, kNone);
  kept[0] = 0;
  for (size_t cell = 1; cell < kept.size(); ++cell) {
    const size_t i = cell / width, j = cell % width;
    for (const auto step : EditLattice::kSteps) {
      const size_t row = lattice.row_before(i, step), column = lattice.column_before(j, step);
      if (row > i || column > j || kept[row * width + column] == kNone) continue;
      if (lattice.multiplicity(edit.start + i, edit.from + j, step) == 0) continue;
      kept[cell] = std::min(kept[cell], kept[row * width + column] +
                                            lattice.keeps(edit.start + i, edit.from + j, step));
    }
  }
  return kept.back();
}

class Search {
 public:
  Search(const EditLattice& lattice, const Tokens& hypothesis, const Annotation& gold,
         uint32_t max_unchanged)
      : lattice_(lattice),
        hypothesis_(hypothesis),
        gold_(gold),
        max_unchanged_(max_unchanged),
        states_(2 + std::min<size_t>(max_unchanged, lattice.rows())),
        above_(lattice.columns() * states_),
        row_(above_),
        arriving_(lattice.rows()) {}

  std::vector<Edit> run() {
    for (uint32_t i = 0; i < lattice_.rows(); ++i, above_.swap(row_)) {
      matched_.assign(lattice_.columns(), Path{});
      if (i == 0) matched_[0].cost = 0;
      for (const auto& [j, path] : arriving_[i]) matched_[j].improve(path);
      std::vector<uint32_t> starting;
      for (uint32_t at = 0; at < gold_.size(); ++at) {
        if (gold_[at].start == i && gold_[at].end >= i && gold_[at].end < lattice_.rows()) {
          starting.push_back(at);
        }
      }
      for (uint32_t j = 0; j < lattice_.columns(); ++j) {
        if (!lattice_.has_node(i, j)) continue;
        reach(i, j);
        for (const uint32_t at : starting) match(at, j);
      }
    }
    std::vector<Edit> edits;
    const Path& best = above_[(lattice_.columns() - 1) * states_];
    for (uint32_t at = best.history; at != kNone; at = finished_[at].previous) {
      edits.push_back(finished_[at].edit);
    }
    std::reverse(edits.begin(), edits.end());
    return edits;
  }

 private:
  // State 0 is between edits; state 1 + k is inside an edit that has kept k tokens.
  void reach(uint32_t i, uint32_t j) {
    Path* here = &row_[j * states_];
    std::fill(here, here + states_, Path{});
    here[0] = matched_[j];
    for (const auto step : EditLattice::kSteps) {
      if (lattice_.multiplicity(i, j, step) == 0) continue;
      const size_t column = lattice_.column_before(j, step);
      const Path* before = &(step == EditLattice::kInsert ? row_ : above_)[column * states_];
      const bool keeps = lattice_.keeps(i, j, step);
      for (size_t state = 1; state + keeps < states_; ++state) {
        here[state + keeps].improve(before[state].plus(kStepCost));
      }
      Path opened = before[0].plus(keeps ? kStepCost : kStepCost + kEditCost);
      opened.open_i = static_cast<uint16_t>(lattice_.row_before(i, step));
      opened.open_j = static_cast<uint16_t>(column);
      here[keeps ? 0 : 1].improve(opened);
    }
    const Path* open = std::min_element(
        here + 1, here + states_, [](const Path& a, const Path& b) { return a.cost < b.cost; });
    if (open->cost < here[0].cost) here[0] = finish(*open, {open->open_i, i, open->open_j, j});
  }

  // Follows the gold edit from column j, wherever the hypothesis makes it there.
  void match(uint32_t at, uint32_t j) {
    const GoldEdit& wanted = gold_[at];
    const Path& before = row_[j * states_];
    if (wanted.start == wanted.end && at < before.next_gold) return;
    for (const std::string& correction : wanted.corrections) {
      const auto length = static_cast<uint32_t>(
          std::count(correction.begin(), correction.end(), ' ') + !correction.empty());
      const Edit edit{wanted.start, wanted.end, j, j + length};
      const uint32_t span = edit.end - edit.start;
      if (edit.to >= lattice_.columns() || span + length == 0) continue;
      if (!wanted.fits(edit, hypothesis_)) continue;
      const uint32_t kept = fewest_kept(lattice_, edit);
      const bool unchanged = kept == span && kept == length;
      if (kept > (unchanged ? 1 : max_unchanged_)) continue;
      Path path = unchanged ? before : finish(before, edit);
      path.cost += kMatchCost;
      if (span == 0) {
        path.next_gold = at + 1;
        matched_[edit.to].improve(path);
      } else {
        arriving_[edit.end].emplace_back(edit.to, path);
      }
    }
  }

  Path finish(Path path, const Edit& edit) {
    finished_.push_back({edit, path.history});
    path.history = static_cast<uint32_t>(finished_.size() - 1);
    return path;
  }

  const EditLattice& lattice_;
  const Tokens& hypothesis_;
  const Annotation& gold_;
  const uint32_t max_unchanged_;
  const size_t states_;
  std::vector<Path> above_, row_;  // By column, then state.
  std::vector<Path> matched_;      // By column: paths that end in this row with a gold match.
  std::vector<std::vector<std::pair<uint32_t, Path>>> arriving_;  // The same for later rows.
  std::vector<Finished> finished_;
};

}  // namespace

std::vector<Edit> bounded_match(const EditLattice& lattice, const Tokens& hypothesis,
                                const Annotation& gold, uint32_t max_unchanged) {
  return Search(lattice, hypothesis, gold, max_unchanged).run();
}

}  // namespace rerank
