#include "decoder/decoder.h"

#include "core/distinct_paths.h"
#include "core/interrupt.h"
#include "core/parallel.h"
#include "decoder/search.h"

namespace rerank {
namespace {

Span<double> model_weights(const std::vector<double>& weights, size_t arc_width, size_t models) {
  if (weights.size() != arc_width + models) {
    throw FormatError("the decoder has " + std::to_string(arc_width + models) + " features, but " +
                      std::to_string(weights.size()) + " weights");
  }
  return Span(weights).slice(arc_width, weights.size());
}

}  // namespace

// What one thread needs, kept between sentences.
class Decoder::Worker {
 public:
  explicit Worker(const Decoder& decoder)
      : decoder_(decoder), transitions_(decoder.models_), search_(decoder.models_.unit()) {}

  Decoded decode(std::string_view source, size_t k, size_t beam) {
    decoder_.builder_.build(sentence_tokens(source), lattice_, fired_);
    transitions_.reset(lattice_);
    double score = 0;
    for (beam = beam == 0 ? 0 : std::max(beam, k);; beam *= 2) {
      paths_.reset(search_.run(lattice_, transitions_, beam), [&](uint64_t hash, uint32_t arc) {
        for (const WordId word : lattice_.target(lattice_.arcs[arc]))
          hash = extend_hash(hash, word);
        return hash;
      });
      if (!search_.pruned() || paths_.find(static_cast<uint32_t>(k - 1), arcs_, score)) break;
    }
    Decoded decoded;
    for (uint32_t rank = 0; rank < k && paths_.find(rank, arcs_, score); ++rank) {
      if (rank % 64 == 63) check_interrupt();
      decoded.scores.push_back(score);
      add_text(decoded);
      add_features(decoded);
    }
    return decoded;
  }

 private:
  void add_text(Decoded& decoded) const {
    std::string& text = decoded.texts.emplace_back();
    for (const uint32_t arc : arcs_) {
      for (const WordId word : lattice_.target(lattice_.arcs[arc])) {
        if (!text.empty()) text += ' ';
        text += lattice_.spell(word);
      }
    }
  }

  void add_features(Decoded& decoded) {
    const size_t arc_width = decoder_.builder_.width(), sparse_before = decoded.sparse.size();
    decoded.features.resize(decoded.features.size() + decoder_.width());
    double* const row = decoded.features.data() + decoded.features.size() - decoder_.width();
    Transitions::Transition last{0, Transitions::kStart, 0};
    const auto follow = [&](uint32_t step) {
      last = transitions_.follow(last.next, step);
      double* value = row + arc_width;
      for (const float log_prob : transitions_.log_probs(last)) *value++ += log_prob * kLn10;
    };
    for (const size_t arc : arcs_) {
      for (size_t at = 0; at < arc_width; ++at) row[at] += lattice_.features[arc * arc_width + at];
      for (const uint32_t step : lattice_.steps_of(lattice_.arcs[arc])) {
        follow(step);
        for (const uint32_t index : fired_.of(step)) decoded.sparse.push_back(index);
      }
    }
    decoded.sparse_sizes.push_back(static_cast<uint32_t>(decoded.sparse.size() - sparse_before));
    follow(Transitions::kEnd);
  }

  const Decoder& decoder_;
  Lattice lattice_;
  SparseFeatures::Fired fired_;
  Transitions transitions_;
  Search search_;
  DistinctPaths paths_;
  std::vector<uint32_t> arcs_;  // Of the hypothesis at hand.
};

Decoder::Decoder(const ArcParts& parts, const std::vector<SequenceModel>& models,
                 std::shared_ptr<const JointModel> joint, const std::vector<double>& weights,
                 const LatticeOptions& options)
    : models_(models, joint, model_weights(weights, parts.width(), models.size() + (joint ? 1 : 0)),
              parts.table->vocabulary()),
      builder_(parts, Span(weights).slice(0, parts.width()), models_, options) {}

std::vector<Decoded> Decoder::decode(const std::vector<std::string>& sources, size_t k, size_t beam,
                                     size_t jobs) const {
  std::vector<Decoded> results(sources.size());
  parallel_for(sources.size(), jobs, [&] {
    return [&, worker = Worker(*this)](size_t index) mutable {
      results[index] = worker.decode(sources[index], k, beam);
    };
  });
  return results;
}

}  // namespace rerank
