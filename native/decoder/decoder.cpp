#include "decoder/decoder.h"

#include "core/parallel.h"
#include "decoder/distinct_paths.h"
#include "decoder/search.h"

namespace rerank {
namespace {

std::vector<const ArcFeature*> find_all(const std::vector<std::string>& names) {
  std::vector<const ArcFeature*> features;
  for (const std::string& name : names) features.push_back(&find_arc_feature(name));
  return features;
}

struct SplitWeights {
  Span<double> arcs, models;
};

SplitWeights split(const std::vector<double>& weights, const PhraseTable& table,
                   const std::vector<std::string>& arc_features, size_t models) {
  size_t width = table.width();
  for (const ArcFeature* feature : find_all(arc_features)) width += feature->columns.size();
  if (weights.size() != width + models) {
    throw FormatError("the decoder has " + std::to_string(width + models) + " features, but " +
                      std::to_string(weights.size()) + " weights");
  }
  return {{weights.data(), width}, {weights.data() + width, models}};
}

}  // namespace

Decoder::Decoder(std::shared_ptr<const PhraseTable> table,
                 const std::vector<std::string>& arc_features,
                 std::vector<std::shared_ptr<const NgramModel>> models,
                 const std::vector<double>& weights, const LatticeOptions& options)
    : models_(models, split(weights, *table, arc_features, models.size()).models,
              table->vocabulary()),
      builder_(table, find_all(arc_features),
               split(weights, *table, arc_features, models.size()).arcs, models_, options) {}

std::vector<Decoded> Decoder::decode(const std::vector<std::string>& sources, size_t k, size_t beam,
                                     size_t jobs) const {
  std::vector<Decoded> results(sources.size());
  parallel_for(sources.size(), jobs, [&] {
    return [&, lattice = Lattice(), search = Search(models_), paths = DistinctPaths(),
            arcs = std::vector<uint32_t>()](size_t index) mutable {
      builder_.build(sentence_tokens(sources[index]), lattice);
      paths.reset(search.run(lattice, beam == 0 ? 0 : std::max(beam, k)), lattice);
      double score = 0;
      for (uint32_t rank = 0; rank < k && paths.find(rank, arcs, score); ++rank) {
        add_hypothesis(lattice, arcs, score, results[index]);
      }
    };
  });
  return results;
}

void Decoder::add_hypothesis(const Lattice& lattice, const std::vector<uint32_t>& arcs,
                             double score, Decoded& decoded) const {
  decoded.scores.push_back(score);
  std::string& text = decoded.texts.emplace_back();
  decoded.features.resize(decoded.features.size() + width());
  double* const row = decoded.features.data() + decoded.features.size() - width();
  const size_t arc_width = builder_.width();
  for (const size_t arc : arcs) {
    for (size_t at = 0; at < arc_width; ++at) row[at] += lattice.features[arc * arc_width + at];
    for (const WordId word : lattice.target(lattice.arcs[arc])) {
      text.append(text.empty() ? "" : " ").append(lattice.spell(word));
    }
  }
  for (size_t model = 0; model < models_.size(); ++model) {
    LmState state = models_[model].sentence_start();
    double total = 0;
    for (const uint32_t arc : arcs) {
      total += models_.advance(model, state, lattice, lattice.target(lattice.arcs[arc]));
    }
    row[arc_width + model] = (total + models_[model].advance(state, kSentenceEnd)) * kLn10;
  }
}

}  // namespace rerank
