#pragma once

#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "decoder/arc_features.h"
#include "decoder/lattice.h"
#include "decoder/phrase_table.h"
#include "decoder/target_models.h"
#include "text/tokens.h"

namespace rerank {

struct LatticeOptions {
  // The most options for one source phrase, or 0 for all. The best are those with the highest score
  // out of context, LMs included.
  size_t table_limit = 20;
  // Whether leaving a phrase as it is stays an option even when it is past the limit.
  bool keep_copies = true;
  // Added to the score, but to no feature, for copying a word that has no option of its own.
  double unknown_word_score = 0;
};

// Makes the arcs of a sentence, and scores them. An arc's features are the phrase table's scores,
// then the columns of each ArcFeature. Safe to share between threads.
class LatticeBuilder {
 public:
  LatticeBuilder(std::shared_ptr<const PhraseTable> table, std::vector<const ArcFeature*> features,
                 Span<double> weights, const TargetModels& models, const LatticeOptions& options);

  size_t width() const { return weights_.size(); }
  void build(const Tokens& sentence, Lattice& lattice) const;

 private:
  void encode(const Tokens& sentence, Lattice& lattice) const;
  void add_options(Lattice& lattice, uint32_t start, uint32_t end, PhraseTable::Node node) const;
  void add_arc(Lattice& lattice, uint32_t start, uint32_t end, Span<WordId> target,
               Span<float> table_scores) const;
  const std::vector<uint32_t>& best_options(Span<WordId> source, PhraseTable::Node node) const;

  std::shared_ptr<const PhraseTable> table_;
  std::vector<const ArcFeature*> features_;
  std::vector<double> weights_;
  const TargetModels& models_;
  LatticeOptions options_;

  // The few phrases with more options than the limit are frequent ones, so their ranking is kept.
  mutable std::mutex ranked_lock_;
  mutable std::unordered_map<PhraseTable::Node, std::vector<uint32_t>> ranked_;
};

}  // namespace rerank
