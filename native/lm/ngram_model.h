#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/image.h"
#include "lm/automaton.h"
#include "lm/ngram_trie.h"

namespace rerank {

constexpr double kLn10 = 2.302585092994046;

// A back-off n-gram model, used in place from its image. Safe to share between threads.
class NgramModel {
 public:
  explicit NgramModel(Image image) : NgramModel(ImageReader(image.bytes, kKind), image) {}

  static Bytes compile(NgramTrie trie);

  size_t order() const { return counts_.size(); }
  Span<uint32_t> counts() const { return counts_; }
  const Vocabulary& vocabulary() const { return vocabulary_; }
  const Automaton& automaton() const { return automaton_; }

  // Where the states for contexts of this many words begin; they end where the longer ones begin.
  LmState first_state(size_t context_length) const { return first_states_.at(context_length); }

  WordId id(std::string_view word) const {
    const WordId found = vocabulary_.find(word);
    return found == kNone ? kUnknownWord : found;
  }

  LmState sentence_start() const { return sentence_start_; }

  // The base-10 log probability of the word, with `state` moved past it.
  float advance(LmState& state, WordId word) const { return automaton_.advance(state, word); }

  // The natural log probability of each tokenised text, with or without a sentence's boundaries.
  std::vector<double> score(Span<std::string> texts, bool start, bool end) const;

  // The natural log probability of each word and of the end, sentence after sentence.
  std::vector<double> score_words(Span<std::string> texts) const;

  // Each word that is followed by at least `least` different words, and by how many.
  std::vector<std::pair<std::string_view, uint32_t>> followers(uint32_t least) const;

 private:
  static constexpr ImageKind kKind{"rerankLM", 1, "language model"};

  NgramModel(ImageReader reader, const Image& image);

  // Gives `take` the base-10 log probabilities of each text's words, in order.
  void score_together(Span<std::string> texts, bool start, bool end,
                      const std::function<void(Span<float>)>& take) const;

  Image image_;
  Vocabulary vocabulary_;
  Span<uint32_t> counts_;
  Span<LmState> first_states_;
  Automaton automaton_;
  LmState sentence_start_ = kNoContext;
};

}  // namespace rerank
