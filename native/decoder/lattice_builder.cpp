#include "decoder/lattice_builder.h"

#include <algorithm>
#include <cmath>

namespace rerank {

LatticeBuilder::LatticeBuilder(const ArcScorer& scorer, const TargetModels& models,
                               const LatticeOptions& options)
    : scorer_(scorer),
      unknown_word_score_(options.unknown_word_score),
      cache_(scorer, models, options) {
  lattice_.reset(scorer.table->vocabulary());
}

void LatticeBuilder::prepare(Span<std::string> sentences) {
  prepared_.resize(sentences.size());
  for (size_t at = 0; at < sentences.size(); ++at) {
    Prepared& own = prepared_[at];
    own.tokens = sentence_tokens(sentences[at]);
    own.suggestions.clear();
    own.suggesters.clear();
    own.words.clear();
  }
  for (size_t at = 0; at < scorer_.suggesters.size(); ++at) {
    for (Prepared& own : prepared_) {
      scorer_.suggesters[at]->suggest(own.tokens, own.suggestions);
      own.suggesters.resize(own.suggestions.size(), at);
    }
  }
  const auto encode = [&](std::string_view token) {
    return recent_.get(token, [&] { return lattice_.encode(token); });
  };
  for (Prepared& own : prepared_) {
    own.source.clear();
    for (const std::string_view token : own.tokens) own.source.push_back(encode(token));
    for (const Suggestion& made : own.suggestions) {
      split_tokens(made.target, tokens_);
      for (const std::string_view token : tokens_) own.words.push_back(encode(token));
      own.words.push_back(kNone);
    }
  }
}

const Lattice& LatticeBuilder::build(size_t sentence) {
  sentence_ = &prepared_[sentence];
  lattice_.clear();
  lattice_.set_source(sentence_->source);
  add_phrases();
  if (scorer_.classifier) add_classifier_scores();
  add_suggestions();
  if (scorer_.sparse) add_sparse_scores();
  for (const Arc& arc : lattice_.arcs) {
    if (!(std::abs(arc.score) < 1e30)) fail_damaged();  // The search could not sort a NaN.
  }
  first_values_.assign(lattice_.arcs.size(), kNone);
  rows_.clear();
  return lattice_;
}

// All the phrases of one length are found together, so that they wait for memory together.
void LatticeBuilder::add_phrases() {
  const Span<WordId> source(lattice_.source);
  const size_t size = source.size();
  cache_.trim();
  phrases_.assign(size, PhraseCache::kEmpty);
  for (size_t length = 1, found = size; found > 0; ++length) {
    phrases_.resize((length + 1) * size, {kNone, 0, 0, 0, 0});
    PhraseCache::Phrase *const own = &phrases_[length * size], *const shorter = own - size;
    for (size_t start = 0; start + length <= size; ++start) {
      if (shorter[start].node != kNone) cache_.prefetch(shorter[start], source[start + length - 1]);
    }
    found = 0;
    for (size_t start = 0; start + length <= size; ++start) {
      if (shorter[start].node == kNone) continue;
      own[start] = cache_.extend(shorter[start], source.slice(start, start + length));
      found += own[start].node != kNone;
    }
  }
  options_.clear();
  for (uint32_t start = 0; start < size; ++start) {
    if (phrases_[size + start].arcs == 0) {
      Arc& arc = lattice_.add_arc(start, start + 1, source.slice(start, start + 1));
      arc.score = scorer_.score(lattice_, arc, 0, {}) + unknown_word_score_;
      options_.push_back(kNone);
    }
    for (uint32_t end = start + 1;; ++end) {
      const PhraseCache::Phrase& phrase = phrases_[(end - start) * size + start];
      if (phrase.node == kNone) break;
      cache_.place(phrase, start, end, lattice_, options_);
    }
  }
}

void LatticeBuilder::add_suggestions() {
  const WordId* first = sentence_->words.data();
  for (size_t at = 0; at < sentence_->suggestions.size(); ++at) {
    const Suggestion& made = sentence_->suggestions[at];
    const size_t* columns = &scorer_.suggester_columns[sentence_->suggesters[at]];
    size_t length = 0;
    while (first[length] != kNone) ++length;
    Arc& arc = lattice_.add_arc(made.start, made.end, {first, length});
    arc.score =
        scorer_.score(lattice_, arc, columns[0], {made.values.data(), columns[1] - columns[0]});
    first += length + 1;
  }
}

void LatticeBuilder::add_classifier_scores() {
  classifier_scores_ = scorer_.classifier->log_probs(lattice_);
  for (size_t arc = 0; arc < classifier_scores_.size(); ++arc) {
    lattice_.arcs[arc].score +=
        scorer_.weights[scorer_.classifier_column] * classifier_scores_[arc];
  }
}

void LatticeBuilder::add_sparse_scores() {
  const size_t sets = scorer_.sparse->sets();
  scorer_.sparse->fire(lattice_, fired_);
  scorer_.sparse->weigh(fired_, sparse_values_);
  for (Arc& arc : lattice_.arcs) {
    for (size_t set = 0; set < sets; ++set) {
      arc.score += scorer_.weights[scorer_.sparse_column + set] * sparse_value(arc, set);
    }
  }
}

float LatticeBuilder::sparse_value(const Arc& arc, size_t set) const {
  const size_t sets = scorer_.sparse->sets();
  float total = 0;
  for (const uint32_t step : lattice_.steps_of(arc)) total += sparse_values_[step * sets + set];
  return total;
}

const float* LatticeBuilder::features(uint32_t arc) {
  if (first_values_[arc] != kNone) return rows_.data() + first_values_[arc];
  first_values_[arc] = static_cast<uint32_t>(rows_.size());
  rows_.resize(rows_.size() + scorer_.weights.size());
  float* const row = rows_.data() + first_values_[arc];
  if (arc >= options_.size()) {
    const size_t* columns =
        &scorer_.suggester_columns[sentence_->suggesters[arc - options_.size()]];
    std::copy_n(sentence_->suggestions[arc - options_.size()].values.begin(),
                columns[1] - columns[0], row + columns[0]);
  } else {
    if (options_[arc] != kNone) {
      const Span<float> values = scorer_.table->scores(options_[arc]);
      std::copy(values.begin(), values.end(), row);
    }
    if (scorer_.classifier) row[scorer_.classifier_column] = classifier_scores_[arc];
  }
  scorer_.add_features(lattice_, lattice_.arcs[arc], row);
  for (size_t at = scorer_.sparse_column; at < scorer_.weights.size(); ++at) {
    row[at] = sparse_value(lattice_.arcs[arc], at - scorer_.sparse_column);
  }
  return row;
}

}  // namespace rerank
