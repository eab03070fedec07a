// Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998), with the conventions of
// KenLM's lmplz: one start symbol, unigrams interpolated with the uniform distribution, and the
// mass of pruned n-grams given to back-off.
#pragma once

#include <cstdint>
#include <vector>

#include "lm/encoded_text.h"
#include "lm/ngram_trie.h"

namespace rerank {

struct Estimate {
  NgramTrie trie;
  // Orders whose counts were too few or too odd to give discounts, and that use 0.5, 1 and 1.5.
  std::vector<size_t> fallback_orders;
};

// `prune` has a threshold for each order: n-grams seen no more often than it are dropped. The first
// must be 0, and none may be less than the one before. Counting takes about `memory` bytes,
// and reads the text once more for each such amount. The n-grams that are kept go to its spill.
Estimate estimate_kneser_ney(const EncodedText& text, const std::vector<uint32_t>& prune,
                             size_t memory);

}  // namespace rerank
