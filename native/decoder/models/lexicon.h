#pragma once

#include <cstdint>
#include <vector>

#include "decoder/training/parallel_corpus.h"

namespace rerank {

// The lexical tables: word translation probabilities in both directions, by relative frequency of
// links. An unlinked word counts as linked to ParallelCorpus::kNull.
class Lexicon {
 public:
  explicit Lexicon(size_t words) : as_source_(words), as_target_(words) {}

  void add(const SentencePair& pair);
  void add_link(WordId source, WordId target);

  uint32_t count(WordId source, WordId target) const {
    const uint32_t index = pairs_.find(pack(source, target));
    return index == kNone ? 0 : counts_[index];
  }
  // Every linked pair, packed with its source in the high half.
  std::vector<uint64_t> sorted_pairs() const;
  // p(target | source) and p(source | target), for words that have been linked.
  double direct(WordId source, WordId target) const {
    return static_cast<double>(count(source, target)) / as_source_[source];
  }
  double inverse(WordId source, WordId target) const {
    return static_cast<double>(count(source, target)) / as_target_[target];
  }

  // What each word adds to the log lexical weight of any phrase pair that holds it (Koehn, Och and
  // Marcu 2003): the mean probability of the word given each one it is linked to.
  struct WordScores {
    std::vector<double> source, target;
  };
  WordScores score_words(const SentencePair& pair) const;

 private:
  KeyIndex pairs_;
  std::vector<uint32_t> counts_, as_source_, as_target_;
};

}  // namespace rerank
