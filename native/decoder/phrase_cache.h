#pragma once

#include <vector>

#include "core/scratch_index.h"
#include "decoder/arc_scorer.h"
#include "decoder/lattice.h"
#include "decoder/target_models.h"

namespace rerank {

struct LatticeOptions {
  // The most options for one source phrase, or 0 for all. The best are those with the highest score
  // out of context, n-gram models included.
  size_t table_limit = 20;
  // Whether leaving a phrase as it is stays an option even when it is past the limit.
  bool keep_copies = true;
  // Added to the score, but to no feature, for copying a word that has no option of its own.
  double unknown_word_score = 0;
};

// The arcs of the source phrases met so far: chosen, aligned and scored. Most of a lattice's arcs
// belong to common phrases, and only have to be moved to their place. One per thread.
class PhraseCache {
 public:
  struct Phrase {
    PhraseTable::Node node;  // kNone if the table lacks it.
    uint32_t first_cell, arcs, words, edits;
  };
  static constexpr Phrase kEmpty{PhraseTable::kRoot, 0, 0, 0, 0};

  PhraseCache(const ArcScorer& scorer, const TargetModels& models, const LatticeOptions& options);

  // The phrase with these words, which is `shorter` and one more.
  Phrase extend(const Phrase& shorter, Span<WordId> words);
  void prefetch(const Phrase& shorter, WordId word) const {
    numbers_.prefetch(pack(shorter.node, word));
  }

  // Adds its arcs to the lattice, and for each its number in the table to `options`.
  void place(const Phrase& phrase, uint32_t start, uint32_t end, Lattice& lattice,
             std::vector<uint32_t>& options);

  // Between sentences: forgets everything, if it has grown large.
  void trim();

 private:
  Phrase prepare(PhraseTable::Node node, Span<WordId> words);
  void lay_out(Span<WordId> words, Span<uint32_t> options);
  void keep_best(std::vector<uint32_t>& options);

  const ArcScorer& scorer_;
  const PhraseTable& table_;
  LatticeOptions options_;
  ScratchIndex numbers_;
  std::vector<Phrase> phrases_;
  // For each phrase: its arcs' words; its edits; and each arc's option, sizes, score and steps.
  std::vector<uint32_t> cells_;

  Lattice alone_;  // Of one phrase.
  StepSymbols symbols_;
  std::vector<uint32_t> chosen_, steps_;
};

}  // namespace rerank
