#include "decoder/lattice_builder.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rerank {

size_t ArcParts::width() const {
  size_t total = table->width() + (classifier ? 1 : 0) + (sparse ? sparse->sets() : 0);
  for (const auto& suggester : suggesters) total += suggester->columns().size();
  for (const ArcFeature* feature : features) total += feature->columns.size();
  return total;
}

LatticeBuilder::LatticeBuilder(ArcParts parts, Span<double> weights, const TargetModels& models,
                               const LatticeOptions& options)
    : parts_(std::move(parts)),
      table_(*parts_.table),
      first_columns_{table_.width()},
      weights_(weights.begin(), weights.end()),
      models_(models),
      options_(options) {
  for (const auto& suggester : parts_.suggesters) {
    first_columns_.push_back(first_columns_.back() + suggester->columns().size());
  }
}

void LatticeBuilder::build(const Tokens& sentence, Lattice& lattice,
                           SparseFeatures::Fired& fired) const {
  lattice.reset(table_.vocabulary());
  lattice.set_source(lattice.encode(sentence));
  add_phrases(lattice);
  if (parts_.classifier) add_classifier_scores(lattice);
  add_suggestions(sentence, lattice);
  if (parts_.sparse) add_sparse_scores(lattice, fired);
  for (const Arc& arc : lattice.arcs) {
    if (!(std::abs(arc.score) < 1e30)) fail_damaged();  // The search could not sort a NaN.
  }
  models_.prepare(lattice);
}

void LatticeBuilder::add_phrases(Lattice& lattice) const {
  const size_t length = lattice.source.size();
  for (uint32_t start = 0; start < length; ++start) {
    PhraseTable::Node node = table_.child(PhraseTable::kRoot, lattice.source[start]);
    if (node == kNone || table_.options(node).size() == 0) {
      add_arc(lattice, start, start + 1, {&lattice.source[start], 1}, 0, {});
      lattice.arcs.back().score += options_.unknown_word_score;
    }
    for (uint32_t end = start + 1; node != kNone; ++end) {
      add_options(lattice, start, end, node);
      node = end < length ? table_.child(node, lattice.source[end]) : kNone;
    }
  }
}

void LatticeBuilder::add_options(Lattice& lattice, uint32_t start, uint32_t end,
                                 PhraseTable::Node node) const {
  const auto add = [&](uint32_t option) {
    add_arc(lattice, start, end, table_.target(option), 0, table_.scores(option));
  };
  const PhraseTable::Range all = table_.options(node);
  if (options_.table_limit == 0 || all.size() <= options_.table_limit) {
    for (uint32_t option = all.first; option < all.last; ++option) add(option);
  } else {
    const auto rank = [&] { return best_options(Span(lattice.source).slice(start, end), node); };
    const auto best = ranked_.get(node, rank);
    for (const uint32_t option : *best) add(option);
  }
}

void LatticeBuilder::add_suggestions(const Tokens& sentence, Lattice& lattice) const {
  std::vector<Suggestion> found;
  Tokens words;
  for (size_t at = 0; at < parts_.suggesters.size(); ++at) {
    found.clear();
    parts_.suggesters[at]->suggest(sentence, found);
    for (const Suggestion& made : found) {
      split_tokens(made.target, words);
      add_arc(lattice, made.start, made.end, lattice.encode(words), first_columns_[at],
              {made.values.data(), first_columns_[at + 1] - first_columns_[at]});
    }
  }
}

void LatticeBuilder::add_arc(Lattice& lattice, uint32_t start, uint32_t end, Span<WordId> target,
                             size_t column, Span<float> values) const {
  Arc& arc = lattice.add_arc(start, end, target);
  lattice.features.resize(lattice.features.size() + width());
  float* const row = lattice.features.data() + lattice.features.size() - width();
  std::copy(values.begin(), values.end(), row + column);
  size_t next = first_columns_.back();
  for (const ArcFeature* feature : parts_.features) {
    feature->compute(lattice, arc, row + next);
    next += feature->columns.size();
  }
  const auto weigh = [&](size_t first, size_t last) {
    return std::inner_product(row + first, row + last, weights_.begin() + first, 0.0);
  };
  arc.score = weigh(column, column + values.size()) + weigh(first_columns_.back(), next);
}

void LatticeBuilder::add_classifier_scores(Lattice& lattice) const {
  const size_t column = width() - 1 - (parts_.sparse ? parts_.sparse->sets() : 0);
  const std::vector<float> scores = parts_.classifier->log_probs(lattice);
  for (size_t arc = 0; arc < scores.size(); ++arc) {
    lattice.features[arc * width() + column] = scores[arc];
    lattice.arcs[arc].score += weights_[column] * scores[arc];
  }
}

void LatticeBuilder::add_sparse_scores(Lattice& lattice, SparseFeatures::Fired& fired) const {
  const size_t sets = parts_.sparse->sets(), first = width() - sets;
  parts_.sparse->fire(lattice, fired);
  std::vector<float> by_step(lattice.steps.size() * sets);
  for (size_t step = fired.first_step; step < lattice.steps.size(); ++step) {
    parts_.sparse->add_weights(fired.of(step), &by_step[step * sets]);
  }
  float* row = lattice.features.data();
  for (Arc& arc : lattice.arcs) {
    for (const uint32_t step : lattice.steps_of(arc)) {
      if (step < fired.first_step) continue;
      for (size_t set = 0; set < sets; ++set) row[first + set] += by_step[step * sets + set];
    }
    for (size_t at = first; at < width(); ++at) arc.score += weights_[at] * row[at];
    row += width();
  }
}

std::vector<uint32_t> LatticeBuilder::best_options(Span<WordId> source,
                                                   PhraseTable::Node node) const {
  Lattice alone;
  alone.reset(table_.vocabulary());
  alone.set_source(source);
  const PhraseTable::Range all = table_.options(node);
  for (uint32_t option = all.first; option < all.last; ++option) {
    add_arc(alone, 0, static_cast<uint32_t>(source.size()), table_.target(option), 0,
            table_.scores(option));
  }
  models_.prepare(alone);
  std::vector<std::pair<double, uint32_t>> costs;
  for (const Arc& arc : alone.arcs) {
    const bool kept = options_.keep_copies && alone.copies(arc);
    const double score = arc.score + models_.estimate(alone, arc);
    if (!(std::abs(score) < 1e30)) fail_damaged();
    costs.emplace_back(kept ? -HUGE_VAL : -score, all.first + costs.size());
  }
  std::partial_sort(costs.begin(), costs.begin() + options_.table_limit, costs.end());
  std::vector<uint32_t> best;
  for (size_t at = 0; at < options_.table_limit; ++at) best.push_back(costs[at].second);
  return best;
}

}  // namespace rerank
