#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "decoder/phrase_cache.h"
#include "decoder/target_models.h"

namespace rerank {

// The hypotheses of one sentence, best first.
struct Decoded {
  std::vector<std::string> texts;
  std::vector<double> scores;
  std::vector<double> features;  // A row for each hypothesis.
  // The sparse features of all the hypotheses, and how many each has.
  std::vector<uint32_t> sparse, sparse_sizes;
};

// A monotone phrase-based decoder. Its features are those of its ArcParts, then the natural log
// probability from each n-gram model and from the joint model, which may be null. Safe to share
// between threads.
class Decoder {
 public:
  Decoder(const ArcParts& parts, const std::vector<SequenceModel>& models,
          std::shared_ptr<const JointModel> joint, const std::vector<double>& weights,
          const LatticeOptions& options);

  ~Decoder();

  size_t width() const { return scorer_.weights.size() + models_.width(); }

  // The k best distinct sentences for each source. A beam of 0 prunes nothing, and any other is
  // widened until it gives k sentences, if the lattice has them.
  std::vector<Decoded> decode(const std::vector<std::string>& sources, size_t k, size_t beam,
                              size_t jobs) const;

 private:
  class Worker;

  std::unique_ptr<Worker> hire() const;

  TargetModels models_;
  ArcScorer scorer_;
  LatticeOptions options_;
  // Workers remember phrases and words, so they are kept for the next call.
  mutable std::mutex lock_;
  mutable std::vector<std::unique_ptr<Worker>> idle_;
};

}  // namespace rerank
