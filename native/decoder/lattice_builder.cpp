#include "decoder/lattice_builder.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rerank {

LatticeBuilder::LatticeBuilder(std::shared_ptr<const PhraseTable> table,
                               std::vector<const ArcFeature*> features, Span<double> weights,
                               const TargetModels& models, const LatticeOptions& options)
    : table_(std::move(table)),
      features_(std::move(features)),
      weights_(weights.begin(), weights.end()),
      models_(models),
      options_(options) {}

void LatticeBuilder::encode(const Tokens& sentence, Lattice& lattice) const {
  const Vocabulary& known = table_->vocabulary();
  auto& unknown = lattice.new_words;
  for (const std::string_view token : sentence) {
    WordId word = known.find(token);
    if (word == kNone) {
      // One id for each spelling, so that equal sentences have equal ids.
      const size_t at = std::find(unknown.begin(), unknown.end(), token) - unknown.begin();
      if (at == unknown.size()) unknown.push_back(token);
      word = known.size() + static_cast<WordId>(at);
    }
    lattice.source.push_back(word);
  }
}

void LatticeBuilder::build(const Tokens& sentence, Lattice& lattice) const {
  lattice.clear();
  lattice.vocabulary = &table_->vocabulary();
  encode(sentence, lattice);
  for (uint32_t start = 0; start < sentence.size(); ++start) {
    PhraseTable::Node node = table_->child(PhraseTable::kRoot, lattice.source[start]);
    if (node == kNone || table_->options(node).size() == 0) {
      add_arc(lattice, start, start + 1, {&lattice.source[start], 1}, {});
      lattice.arcs.back().score += options_.unknown_word_score;
    }
    for (uint32_t end = start + 1; node != kNone; ++end) {
      add_options(lattice, start, end, node);
      node = end < sentence.size() ? table_->child(node, lattice.source[end]) : kNone;
    }
  }
}

void LatticeBuilder::add_options(Lattice& lattice, uint32_t start, uint32_t end,
                                 PhraseTable::Node node) const {
  const auto add = [&](uint32_t option) {
    add_arc(lattice, start, end, table_->target(option), table_->scores(option));
  };
  const PhraseTable::Range all = table_->options(node);
  if (options_.table_limit == 0 || all.size() <= options_.table_limit) {
    for (uint32_t option = all.first; option < all.last; ++option) add(option);
  } else {
    for (const uint32_t option : best_options(Span(lattice.source).slice(start, end), node))
      add(option);
  }
}

void LatticeBuilder::add_arc(Lattice& lattice, uint32_t start, uint32_t end, Span<WordId> target,
                             Span<float> table_scores) const {
  lattice.features.resize(lattice.features.size() + width());
  float* const row = lattice.features.data() + lattice.features.size() - width();
  std::copy(table_scores.begin(), table_scores.end(), row);
  float* values = row + table_->width();
  for (const ArcFeature* feature : features_) {
    feature->compute({Span(lattice.source).slice(start, end), target, lattice}, values);
    values += feature->columns.size();
  }
  const double score = std::inner_product(weights_.begin(), weights_.end(), row, 0.0);
  if (!(std::abs(score) < 1e30)) fail_damaged();  // The search could not sort a NaN.
  const auto first_word = static_cast<uint32_t>(lattice.words.size());
  lattice.words.insert(lattice.words.end(), target.begin(), target.end());
  lattice.arcs.push_back(
      {start, end, first_word, static_cast<uint32_t>(lattice.words.size()), score});
}

const std::vector<uint32_t>& LatticeBuilder::best_options(Span<WordId> source,
                                                          PhraseTable::Node node) const {
  {
    const std::lock_guard lock(ranked_lock_);
    if (const auto found = ranked_.find(node); found != ranked_.end()) return found->second;
  }
  Lattice alone;
  alone.vocabulary = &table_->vocabulary();
  alone.source.assign(source.begin(), source.end());
  std::vector<std::pair<double, uint32_t>> costs;
  const PhraseTable::Range all = table_->options(node);
  for (uint32_t option = all.first; option < all.last; ++option) {
    const Span<WordId> target = table_->target(option);
    add_arc(alone, 0, static_cast<uint32_t>(source.size()), target, table_->scores(option));
    const bool kept = options_.keep_copies &&
                      std::equal(source.begin(), source.end(), target.begin(), target.end());
    const double score = alone.arcs.back().score + models_.estimate(alone, target);
    costs.emplace_back(kept ? -HUGE_VAL : -score, option);
  }
  std::partial_sort(costs.begin(), costs.begin() + options_.table_limit, costs.end());
  std::vector<uint32_t> best;
  for (size_t at = 0; at < options_.table_limit; ++at) best.push_back(costs[at].second);

  const std::lock_guard lock(ranked_lock_);
  return ranked_.emplace(node, std::move(best)).first->second;
}

}  // namespace rerank
