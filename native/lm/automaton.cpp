#include "lm/automaton.h"

#include <algorithm>
#include <array>

#include "core/interrupt.h"

namespace rerank {
namespace {

uint32_t to_cell(float value) {
  uint32_t cell;
  std::memcpy(&cell, &value, sizeof cell);
  return cell;
}

uint32_t slots_for(uint32_t arcs) {
  return arcs <= Automaton::kMaxScanned ? arcs : arcs + arcs / 2;
}

size_t cells_for(size_t slots) { return Automaton::kHeaderCells + slots * Automaton::kSlotCells; }

class Compiler {
 public:
  explicit Compiler(std::vector<NgramLevel> levels) : levels_(std::move(levels)) {}

  void write(ImageWriter& image) && {
    std::vector<LmState> first_states{kNoContext};
    size_t total = cells_for(levels_[0].size());
    for (size_t level = 0; level < levels_.size(); ++level) {
      first_states.push_back(static_cast<LmState>(total));
      for (uint32_t at = 0; at < levels_[level].size(); ++at) {
        if (is_state(level, at)) total += cells_for(slots_for(children(level, at)));
      }
    }
    if (total >= kNone) throw FormatError("the language model exceeds 16 GB; prune it");
    image.add(first_states);
    cells_ = image.add_blank<uint32_t>(total);

    add_record(levels_[0].size(), 0, kNoContext);
    for (size_t level = 0; level < levels_.size(); ++level) {
      if (level == 0) {
        for (WordId word = 0; word < levels_[0].size(); ++word) add_ngram(0, word, kNoContext);
        continue;
      }
      LmState context = first_states[level];
      for (uint32_t at = 0; at < levels_[level - 1].size(); ++at) {
        if (!is_state(level - 1, at)) continue;
        const uint32_t* range = &levels_[level - 1].first_child[at];
        for (uint32_t child = range[0]; child < range[1]; ++child) add_ngram(level, child, context);
        context += static_cast<LmState>(cells_for(cells_[context]));
      }
      levels_[level - 1] = NgramLevel();
    }
  }

 private:
  uint32_t children(size_t level, uint32_t at) const {
    return levels_[level].first_child[at + 1] - levels_[level].first_child[at];
  }

  bool is_state(size_t level, uint32_t at) const {
    return level + 1 < levels_.size() &&
           (children(level, at) > 0 || levels_[level].backoff[at] != 0);
  }

  LmState add_record(uint32_t slots, float backoff, LmState shorter) {
    const auto state = static_cast<LmState>(used_);
    used_ += cells_for(slots);
    const std::array header{slots, to_cell(backoff), shorter};
    std::fill(std::copy(header.begin(), header.end(), cells_ + state), cells_ + used_, kNone);
    return state;
  }

  void add_ngram(size_t level, uint32_t at, LmState context) {
    check_interrupt(at);
    const NgramLevel& ngrams = levels_[level];
    const WordId word = ngrams.word[at];
    // The state of the n-gram's longest suffix. Shorter contexts are complete by now.
    LmState next = kNoContext;
    if (level > 0) {
      const Automaton so_far({cells_, used_});
      next = so_far.record(context).shorter();
      so_far.advance(next, word);
    }
    if (is_state(level, at)) {
      next = add_record(slots_for(children(level, at)), ngrams.backoff[at], next);
    }
    const uint32_t slots = cells_[context];
    uint32_t slot = level == 0 ? word : Automaton::home_slot(word, slots);
    while (cells_[context + cells_for(slot)] != kNone) slot = slot + 1 == slots ? 0 : slot + 1;
    uint32_t* arc = &cells_[context + cells_for(slot)];
    arc[0] = word;
    arc[1] = to_cell(ngrams.log_prob[at]);
    arc[2] = next;
  }

  std::vector<NgramLevel> levels_;
  uint32_t* cells_ = nullptr;
  size_t used_ = 0;
};

}  // namespace

void write_automaton(std::vector<NgramLevel> levels, ImageWriter& image) {
  Compiler(std::move(levels)).write(image);
}

}  // namespace rerank
