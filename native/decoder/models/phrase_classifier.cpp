#include "decoder/models/phrase_classifier.h"

#include <algorithm>
#include <cmath>

namespace rerank {

PhraseClassifier::PhraseClassifier(PhraseTemplates templates, std::vector<float> weights,
                                   float copy_bias)
    : templates_(std::move(templates)), weights_(std::move(weights)), copy_bias_(copy_bias) {
  if (weights_.size() != PhraseFeatures::kMask + 1) {
    throw FormatError("the phrase classifier has the wrong number of weights");
  }
}

// Of a label-dependent feature, alone and with each shared one. This is where Vowpal Wabbit keeps
// the weight of a pair.
float PhraseClassifier::cost(Span<uint32_t> shared, uint32_t feature) const {
  constexpr uint32_t kPrime = 16777619;
  float total = weights_[feature];
  for (const uint32_t other : shared) {
    total += weights_[((feature * kPrime) ^ other) & PhraseFeatures::kMask];
  }
  return total;
}

std::vector<float> PhraseClassifier::log_probs(const Lattice& lattice) const {
  const size_t arcs = lattice.arcs.size();
  const PhraseFeatures features(templates_, lattice);
  std::vector<float> scores(arcs), costs;
  std::vector<uint32_t> shared, own;
  KeyIndex known;  // Options have most of their features in common.
  for (size_t first = 0, last = 0; first < arcs; first = last) {
    const Arc& phrase = lattice.arcs[first];
    while (last < arcs && lattice.arcs[last].start == phrase.start &&
           lattice.arcs[last].end == phrase.end) {
      ++last;
    }
    if (last - first == 1) continue;
    features.label_independent(phrase, shared);
    known.clear();
    costs.clear();
    for (size_t arc = first; arc < last; ++arc) {
      features.label_dependent(lattice.arcs[arc], own);
      scores[arc] = lattice.copies(lattice.arcs[arc]) ? copy_bias_ : 0;
      for (const uint32_t feature : own) {
        const auto [index, added] = known.insert(feature);
        if (added) costs.push_back(cost(shared, feature));
        scores[arc] -= costs[index];
      }
    }
    const float best = *std::max_element(&scores[first], &scores[last - 1] + 1);
    double total = 0;
    for (size_t arc = first; arc < last; ++arc) total += std::exp(scores[arc] - best);
    for (size_t arc = first; arc < last; ++arc) {
      scores[arc] -= best + static_cast<float>(std::log(total));
    }
  }
  return scores;
}

}  // namespace rerank
