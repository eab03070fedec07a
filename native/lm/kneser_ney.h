// Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998), with the conventions of
// KenLM's lmplz: one start symbol, unigrams interpolated with the uniform distribution, and the
// mass of pruned n-grams given to back-off.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "lm/ngram_trie.h"

namespace rerank {

struct Estimate {
  NgramTrie trie;
  // Orders whose counts were too few or too odd to give discounts, and that use 0.5, 1 and 1.5.
  std::vector<size_t> fallback_orders;
};

// Holds the text in memory: 8 bytes a token at the peak, besides the n-grams that are kept.
class KneserNey {
 public:
  void add_sentence(std::string_view sentence);

  // `prune` has a threshold for each order: n-grams seen no more often than it are dropped.
  // The first must be 0, and none may be less than the one before.
  Estimate estimate(const std::vector<uint32_t>& prune) &&;

 private:
  VocabularyBuilder vocabulary_{kReservedWords};
  std::vector<WordId> text_;
  std::vector<std::string_view> tokens_;
};

}  // namespace rerank
