#pragma once

#include <memory>
#include <vector>

#include "core/memo.h"
#include "decoder/arc_features.h"
#include "decoder/lattice.h"
#include "decoder/models/phrase_classifier.h"
#include "decoder/models/phrase_table.h"
#include "decoder/models/sparse_features.h"
#include "decoder/target_models.h"
#include "suggest/suggester.h"
#include "text/tokens.h"

namespace rerank {

// Where arcs come from, and what scores them. Their features come in this order.
struct ArcParts {
  std::shared_ptr<const PhraseTable> table;
  std::vector<std::shared_ptr<const Suggester>> suggesters;
  std::vector<const ArcFeature*> features;
  std::shared_ptr<const PhraseClassifier> classifier;  // May be null. It scores the table's arcs.
  std::shared_ptr<const SparseFeatures> sparse;        // May be null. Each set is one feature.

  size_t width() const;
};

struct LatticeOptions {
  // The most options for one source phrase, or 0 for all. The best are those with the highest score
  // out of context, n-gram models included.
  size_t table_limit = 20;
  // Whether leaving a phrase as it is stays an option even when it is past the limit.
  bool keep_copies = true;
  // Added to the score, but to no feature, for copying a word that has no option of its own.
  double unknown_word_score = 0;
};

// Makes the arcs of a sentence, and scores them. Safe to share between threads.
class LatticeBuilder {
 public:
  LatticeBuilder(ArcParts parts, Span<double> weights, const TargetModels& models,
                 const LatticeOptions& options);

  size_t width() const { return weights_.size(); }
  void build(const Tokens& sentence, Lattice& lattice, SparseFeatures::Fired& fired) const;

 private:
  void add_phrases(Lattice& lattice) const;
  void add_options(Lattice& lattice, uint32_t start, uint32_t end, PhraseTable::Node node) const;
  void add_suggestions(const Tokens& sentence, Lattice& lattice) const;
  // `values` are its features from `column` on.
  void add_arc(Lattice& lattice, uint32_t start, uint32_t end, Span<WordId> target, size_t column,
               Span<float> values) const;
  void add_classifier_scores(Lattice& lattice) const;
  void add_sparse_scores(Lattice& lattice, SparseFeatures::Fired& fired) const;
  std::vector<uint32_t> best_options(Span<WordId> source, PhraseTable::Node node) const;

  ArcParts parts_;
  const PhraseTable& table_;
  std::vector<size_t> first_columns_;  // Of each suggester, and then of the arc features.
  std::vector<double> weights_;
  const TargetModels& models_;
  LatticeOptions options_;

  // The few phrases with more options than the limit are frequent ones, so their ranking is kept.
  Memo<std::vector<uint32_t>> ranked_;
};

}  // namespace rerank
