#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/vocabulary.h"

namespace rerank {

// Ids without a spelling, so that the tokens "<unk>", "<s>" and "</s>" are ordinary words.
constexpr WordId kUnknownWord = 0, kSentenceStart = 1, kSentenceEnd = 2, kReservedWords = 3;
constexpr size_t kMaxOrder = 64;

// The n-grams of one order, sorted by context and then by last word. Logs are base 10, as in ARPA.
struct NgramLevel {
  explicit NgramLevel(const Spill& spill = {})
      : word(spill), log_prob(spill), backoff(spill), first_child(spill) {}

  SpillVector<WordId> word;
  SpillVector<float> log_prob;
  SpillVector<float> backoff;
  // N-gram i is the context of [first_child[i], first_child[i + 1]) in the next level.
  SpillVector<uint32_t> first_child;

  uint32_t size() const { return static_cast<uint32_t>(word.size()); }
};

// A back-off model under construction. A unigram's index is its word's id.
struct NgramTrie {
  VocabularyBuilder vocabulary{kReservedWords};
  std::vector<NgramLevel> levels;

  // The index in the next level of n-gram `context` of `level` followed by `word`, or kNone.
  uint32_t child(size_t level, uint32_t context, WordId word) const {
    const auto words = levels[level + 1].word.begin();
    const auto last = words + levels[level].first_child[context + 1];
    const auto found = std::lower_bound(words + levels[level].first_child[context], last, word);
    return found != last && *found == word ? static_cast<uint32_t>(found - words) : kNone;
  }
};

}  // namespace rerank
