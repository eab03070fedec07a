// Scores a phrase's options in its sentence, with weights that Vowpal Wabbit learnt.
#pragma once

#include <vector>

#include "decoder/models/phrase_features.h"

namespace rerank {

class PhraseClassifier {
 public:
  // `copy_bias` is added for leaving a phrase as it is, where such examples were thinned out.
  PhraseClassifier(PhraseTemplates templates, std::vector<float> weights, float copy_bias);

  // For each arc, its natural log probability among those with the same source
  // phrase, which must be adjacent.
  std::vector<float> log_probs(const Lattice& lattice) const;

 private:
  float cost(Span<uint32_t> shared, uint32_t feature) const;

  PhraseTemplates templates_;
  std::vector<float> weights_;
  float copy_bias_;
};

}  // namespace rerank
