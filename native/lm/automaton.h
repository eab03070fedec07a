// An n-gram model as a finite automaton in one array of 32-bit cells.
//
// A state is a context that matters: one that some n-gram extends, or that has a back-off weight.
// It is named by the offset of its record, so a state is one integer at any order, and two
// histories that the model cannot tell apart get the same one. A record is
//
//   slots | back-off weight | state to back off to | slots x (word | log probability | next state)
//
// so most queries touch one cache line for each context tried. The empty context has a slot for
// every word; other small records are scanned, and large ones are hash tables.
#pragma once

#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

#include "core/portable.h"
#include "core/span.h"
#include "lm/ngram_trie.h"

namespace rerank {

using LmState = uint32_t;
constexpr LmState kNoContext = 0;

class Automaton {
 public:
  static constexpr size_t kHeaderCells = 3, kSlotCells = 3;
  static constexpr uint32_t kMaxScanned = 8;

  struct Arc {
    WordId word;  // kNone in an empty slot.
    float log_prob;
    LmState next;
  };

  class Record {
   public:
    explicit Record(const uint32_t* cells) : cells_(cells) {}

    uint32_t slots() const { return cells_[0]; }
    float backoff() const { return to_float(cells_[1]); }
    LmState shorter() const { return cells_[2]; }
    Arc arc(size_t slot) const {
      const uint32_t* at = cells_ + kHeaderCells + slot * kSlotCells;
      return {at[0], to_float(at[1]), at[2]};
    }

    // The word's slot, or kNone. Not for the empty context.
    uint32_t find(WordId word) const { return find(word, home_slot(word, slots())); }
    uint32_t find(WordId word, uint32_t slot) const {
      const uint32_t size = slots();
      for (uint32_t probes = 0; probes < size; ++probes) {
        const WordId held = arc(slot).word;
        if (held == word) return slot;
        if (held == kNone) break;
        if (++slot == size) slot = 0;
      }
      return kNone;
    }

    const uint32_t* address(size_t slot) const {
      return cells_ + kHeaderCells + (slot < slots() ? slot : 0) * kSlotCells;
    }

   private:
    const uint32_t* cells_;
  };

  explicit Automaton(Span<uint32_t> cells) : cells_(cells) {}

  static uint32_t home_slot(WordId word, uint32_t slots) {
    return slots <= kMaxScanned ? 0 : high_half(uint64_t{word * 0x9E3779B1u} * slots);
  }

  Record record(LmState state) const {
    if (state + kHeaderCells + cells_.at(state) * kSlotCells > cells_.size()) fail_damaged();
    return Record(&cells_[state]);
  }

  // Starts to load a state that will soon be asked.
  void prefetch(LmState state) const { fetch_early(address(state)); }
  const uint32_t* address(LmState state) const {
    return cells_.begin() + (state < cells_.size() ? state : 0);
  }

  // The base-10 log probability of the word, with `state` moved past it.
  float advance(LmState& state, WordId word) const {
    float backoff = 0;
    for (LmState context = state;;) {
      const Record here = record(context);
      const uint32_t slot = context == kNoContext ? word : here.find(word);
      if (slot < here.slots()) {
        const Arc arc = here.arc(slot);
        state = arc.next;
        return backoff + arc.log_prob;
      }
      // Shorter contexts lie earlier, so this ends even on a damaged file.
      if (here.shorter() >= context) fail_damaged();
      backoff += here.backoff();
      context = here.shorter();
    }
  }

 private:
  static float to_float(uint32_t cell) {
    float value;
    std::memcpy(&value, &cell, sizeof value);
    return value;
  }

  Span<uint32_t> cells_;
};

// Adds two sections: where the states of each context length begin, and then end; and the cells.
void write_automaton(std::vector<NgramLevel> levels, ImageWriter& image);

}  // namespace rerank
