#pragma once

#include <vector>

#include "decoder/arc_scorer.h"
#include "decoder/lattice.h"
#include "decoder/phrase_cache.h"
#include "text/recent_words.h"
#include "text/tokens.h"

namespace rerank {

// Makes the arcs of a sentence, and scores them. It keeps its memory between sentences: one per
// thread.
class LatticeBuilder {
 public:
  LatticeBuilder(const ArcScorer& scorer, const TargetModels& models,
                 const LatticeOptions& options);

  // Looks up the words of several sentences, and asks each suggester about them all. Those tables
  // then stay in the processor's cache, from which one search would push them.
  void prepare(Span<std::string> sentences);
  Span<WordId> source(size_t sentence) const { return prepared_[sentence].source; }
  // Of one of those, and valid until the next call.
  const Lattice& build(size_t sentence);
  const Lattice& lattice() const { return lattice_; }

  // An arc's row of features, valid until the next call. Few arcs are ever asked for theirs.
  const float* features(uint32_t arc);
  const SparseFeatures::Fired& fired() const { return fired_; }

 private:
  struct Prepared {
    Tokens tokens;
    std::vector<WordId> source;
    std::vector<Suggestion> suggestions;
    std::vector<size_t> suggesters;  // Of each suggestion.
    std::vector<WordId> words;       // Those of each suggestion, and then kNone.
  };

  void add_phrases();
  void add_suggestions();
  void add_classifier_scores();
  void add_sparse_scores();
  float sparse_value(const Arc& arc, size_t set) const;

  const ArcScorer& scorer_;
  double unknown_word_score_;
  Lattice lattice_;
  RecentWords<13> recent_;
  std::vector<Prepared> prepared_;
  const Prepared* sentence_ = nullptr;
  PhraseCache cache_;
  std::vector<PhraseCache::Phrase> phrases_;  // By length, then start.

  // Each arc's values are those of an option of the table, which may be kNone, or of a suggestion.
  std::vector<uint32_t> options_;
  std::vector<float> classifier_scores_;
  SparseFeatures::Fired fired_;
  std::vector<float> sparse_values_;  // By step, then set.

  std::vector<uint32_t> first_values_;  // By arc, in `rows_`, or kNone.
  std::vector<float> rows_;
  Tokens tokens_;
};

}  // namespace rerank
