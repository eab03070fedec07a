// The search of multi-engine machine translation (Heafield and Lavie 2010).
//
// A path takes the next unused word of any input. That uses up the words aligned to it in the other
// inputs, and any before them, so the sentence can switch inputs without repeating itself. An input
// supports a word if its own aligned word is the same, and a bigram if it has the last two in a
// row.
#pragma once

#include <string>
#include <vector>

#include "core/span.h"
#include "lm/ngram_model.h"

namespace rerank {

constexpr size_t kMaxMemtInputs = 64;

struct MemtPath {
  std::string text;
  double score;
  // The unigrams and the bigrams that each input supports, the length, and the model's natural log
  // probability. The end of the sentence counts as a word.
  std::vector<double> features;
};

// The k best distinct sentences, best first. There is a weight for each feature, and `model` may be
// null. Of the paths that have used equally many words, `beam` go on; 0 keeps all.
std::vector<MemtPath> search_memt(const std::vector<std::string>& inputs, Span<double> weights,
                                  const NgramModel* model, size_t k, size_t beam);

}  // namespace rerank
