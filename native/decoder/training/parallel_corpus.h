#pragma once

#include <cstdint>
#include <string_view>
#include <tuple>
#include <vector>

#include "core/vocabulary.h"
#include "text/tokens.h"

namespace rerank {

struct Link {
  uint16_t source, target;

  bool operator<(Link other) const {
    return std::tie(source, target) < std::tie(other.source, other.target);
  }
};

struct SentencePair {
  std::vector<WordId> source, target;
  std::vector<Link> links;  // Sorted.
};

// Both sides are in one language, so they share a vocabulary, and a copied word keeps its id.
struct ParallelCorpus {
  // What an unaligned word is aligned to.
  static constexpr WordId kNull = 0;

  VocabularyBuilder vocabulary{1};
  std::vector<SentencePair> pairs;

  std::vector<WordId> encode(std::string_view sentence) {
    std::vector<WordId> ids;
    for (const std::string_view token : sentence_tokens(sentence)) {
      ids.push_back(vocabulary.add(token));
    }
    return ids;
  }
};

}  // namespace rerank
