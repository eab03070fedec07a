#pragma once

#include <memory>
#include <string>
#include <vector>

#include "decoder/lattice_builder.h"
#include "decoder/target_models.h"

namespace rerank {

// The hypotheses of one sentence, best first.
struct Decoded {
  std::vector<std::string> texts;
  std::vector<double> scores;
  std::vector<double> features;  // A row for each hypothesis.
};

// A monotone phrase-based decoder. Its features are those of LatticeBuilder, then the natural log
// probability from each LM. Safe to share between threads.
class Decoder {
 public:
  Decoder(std::shared_ptr<const PhraseTable> table, const std::vector<std::string>& arc_features,
          std::vector<std::shared_ptr<const NgramModel>> models, const std::vector<double>& weights,
          const LatticeOptions& options);

  size_t width() const { return builder_.width() + models_.size(); }

  // The k best distinct sentences for each source. A beam of 0 prunes nothing, and any other is
  // widened to k, which guarantees k sentences wherever the lattice has them.
  std::vector<Decoded> decode(const std::vector<std::string>& sources, size_t k, size_t beam,
                              size_t jobs) const;

 private:
  void add_hypothesis(const Lattice& lattice, const std::vector<uint32_t>& arcs, double score,
                      Decoded& decoded) const;

  TargetModels models_;
  LatticeBuilder builder_;
};

}  // namespace rerank
