// What the phrase classifier learns from, and is judged on.
#pragma once

#include <array>
#include <string>

#include "decoder/models/phrase_classifier.h"
#include "decoder/models/phrase_table.h"
#include "decoder/training/parallel_corpus.h"

namespace rerank {

// The phrases of some sentence pairs that have a choice in a table, with the right option among
// their likeliest. The table should not have seen these pairs. Both must outlive this.
class PhraseExamples {
 public:
  PhraseExamples(const ParallelCorpus& corpus, const PhraseTable& table)
      : corpus_(corpus), table_(table) {}

  // In Vowpal Wabbit's format for label-dependent features. Of the phrases that are right as they
  // are, only this share is written.
  std::string format(const std::vector<uint32_t>& pairs, const PhraseTemplates& templates,
                     double copies) const;

  // How many phrases there are, and how many the classifier gets right, changes rightly, changes,
  // and should change.
  std::array<size_t, 5> judge(const std::vector<uint32_t>& pairs,
                              const PhraseClassifier& classifier) const;

 private:
  struct Example {
    size_t first_arc, last_arc, right_arc;
  };

  std::vector<Example> find(uint32_t pair, Lattice& lattice) const;
  std::vector<uint32_t> likeliest(PhraseTable::Node node) const;

  const ParallelCorpus& corpus_;
  const PhraseTable& table_;
};

}  // namespace rerank
