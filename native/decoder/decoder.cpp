#include "decoder/decoder.h"

#include "core/interrupt.h"
#include "core/parallel.h"
#include "decoder/lattice_builder.h"
#include "decoder/search.h"
#include "paths/distinct_paths.h"

namespace rerank {
namespace {

constexpr size_t kMostNewWords = 200'000, kUsualK = 20, kLongestRun = 256, kReadAhead = 32;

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
      : decoder_(decoder),
        builder_(decoder.scorer_, decoder.models_, decoder.options_),
        lattice_(builder_.lattice()),
        transitions_(decoder.models_),
        search_(decoder.models_.unit()) {}

  // Whether it should be replaced, to keep memory flat.
  bool is_worn() const { return lattice_.new_words.size() > kMostNewWords; }

  void decode(Span<std::string> sources, size_t k, size_t beam, Decoded* results) {
    builder_.prepare(sources);
    for (size_t at = 0; at < sources.size(); ++at) {
      check_interrupt();
      if (at % kReadAhead == 0) read_ahead(at, std::min(at + kReadAhead, sources.size()));
      transitions_.reset(builder_.build(at), at % kReadAhead);
      results[at] = search(k, beam);
    }
  }

 private:
  void read_ahead(size_t first, size_t last) {
    std::vector<Span<WordId>> sources;
    for (size_t at = first; at < last; ++at) sources.push_back(builder_.source(at));
    transitions_.read_ahead(lattice_, sources);
  }

  Decoded search(size_t k, size_t beam) {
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
    decoded.texts.reserve(std::min(k, kUsualK));
    decoded.features.reserve(std::min(k, kUsualK) * decoder_.width());
    for (uint32_t rank = 0; rank < k && paths_.find(rank, arcs_, score); ++rank) {
      if (rank % 64 == 63) check_interrupt();
      decoded.scores.push_back(score);
      decoded.texts.emplace_back(text());
      add_features(decoded);
    }
    return decoded;
  }

  std::string_view text() {
    text_.clear();
    for (const uint32_t arc : arcs_) {
      for (const WordId word : lattice_.target(lattice_.arcs[arc])) {
        if (!text_.empty()) text_ += ' ';
        text_ += lattice_.spell(word);
      }
    }
    return text_;
  }

  void add_features(Decoded& decoded) {
    const size_t arc_width = decoder_.scorer_.weights.size(), sparse_before = decoded.sparse.size();
    decoded.features.resize(decoded.features.size() + decoder_.width());
    double* const row = decoded.features.data() + decoded.features.size() - decoder_.width();
    Transitions::Transition last{0, Transitions::kStart, 0};
    const auto follow = [&](uint32_t step) {
      last = transitions_.follow(last.next, step);
      double* value = row + arc_width;
      for (const float log_prob : transitions_.log_probs(last)) *value++ += log_prob * kLn10;
    };
    for (const uint32_t arc : arcs_) {
      const float* values = builder_.features(arc);
      for (size_t at = 0; at < arc_width; ++at) row[at] += values[at];
      for (const uint32_t step : lattice_.steps_of(lattice_.arcs[arc])) {
        follow(step);
        for (const uint32_t index : builder_.fired().of(step)) decoded.sparse.push_back(index);
      }
    }
    decoded.sparse_sizes.push_back(static_cast<uint32_t>(decoded.sparse.size() - sparse_before));
    follow(Transitions::kEnd);
  }

  const Decoder& decoder_;
  LatticeBuilder builder_;
  const Lattice& lattice_;
  Transitions transitions_;
  Search search_;
  DistinctPaths paths_;
  std::vector<uint32_t> arcs_;  // Of the hypothesis at hand.
  std::string text_;
};

Decoder::Decoder(const ArcParts& parts, const std::vector<SequenceModel>& models,
                 std::shared_ptr<const JointModel> joint, const std::vector<double>& weights,
                 const LatticeOptions& options)
    : models_(models, joint,
              model_weights(weights, parts.width(), models.size() + (joint ? 1 : 0))),
      scorer_(parts, Span(weights).slice(0, parts.width())),
      options_(options) {}

Decoder::~Decoder() = default;

std::unique_ptr<Decoder::Worker> Decoder::hire() const {
  const std::lock_guard lock(lock_);
  if (idle_.empty()) return std::make_unique<Worker>(*this);
  std::unique_ptr<Worker> worker = std::move(idle_.back());
  idle_.pop_back();
  return worker;
}

std::vector<Decoded> Decoder::decode(const std::vector<std::string>& sources, size_t k, size_t beam,
                                     size_t jobs) const {
  std::vector<Decoded> results(sources.size());
  std::vector<std::unique_ptr<Worker>> hired(std::max<size_t>(std::min(jobs, sources.size()), 1));
  std::atomic<size_t> next{0};
  std::vector<size_t> firsts{0};  // The runs get shorter, so that all the threads end together.
  while (const size_t left = sources.size() - firsts.back()) {
    const size_t share = hired.size() == 1 ? left : left / (2 * hired.size());
    firsts.push_back(firsts.back() + std::clamp<size_t>(share, 1, kLongestRun));
  }
  parallel_for(firsts.size() - 1, jobs, [&] {
    return [&, worker = &hired[next++]](size_t run) {
      if (!*worker || (*worker)->is_worn()) *worker = hire();
      (*worker)->decode(Span(sources).slice(firsts[run], firsts[run + 1]), k, beam,
                        &results[firsts[run]]);
    };
  });
  const std::lock_guard lock(lock_);  // After a failure, their state is unknown and they are lost.
  for (auto& worker : hired) {
    if (worker) idle_.push_back(std::move(worker));
  }
  return results;
}

}  // namespace rerank
