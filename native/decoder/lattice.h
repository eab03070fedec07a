#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/vocabulary.h"

namespace rerank {

// One way to rewrite source tokens [start, end).
struct Arc {
  uint32_t start, end;
  uint32_t first_word, last_word;  // In Lattice::words.
  double score;                    // The weighted sum of its features, without the LMs.
};

// The options for one sentence. Every token has an arc of its own, so every path can be finished.
struct Lattice {
  const Vocabulary* vocabulary = nullptr;  // The phrase table's.
  std::vector<WordId> source;
  // Words that the phrase table lacks. Their ids follow those of its vocabulary.
  std::vector<std::string_view> new_words;
  std::vector<Arc> arcs;
  std::vector<WordId> words;
  std::vector<float> features;  // A row for each arc.

  Span<WordId> target(const Arc& arc) const {
    return {words.data() + arc.first_word, arc.last_word - arc.first_word};
  }

  std::string_view spell(WordId word) const {
    const size_t known = vocabulary->size();
    return word < known ? vocabulary->word(word) : Span(new_words).at(word - known);
  }

  void clear() {
    source.clear();
    new_words.clear();
    arcs.clear();
    words.clear();
    features.clear();
  }
};

}  // namespace rerank
