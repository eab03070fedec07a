#include "decoder/phrase_cache.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "core/portable.h"

namespace rerank {
namespace {

constexpr size_t kMostPhrases = 1 << 17, kMostCells = 1 << 22;

struct StoredArc {
  double score;
  uint32_t option;
  uint16_t words, steps;
};

template <class T>
void store(const T& value, std::vector<uint32_t>& cells) {
  cells.resize(cells.size() + sizeof value / 4);
  std::memcpy(&cells[cells.size() - sizeof value / 4], &value, sizeof value);
}

template <class T>
T load(const uint32_t*& cell) {
  T value;
  std::memcpy(&value, cell, sizeof value);
  cell += sizeof value / 4;
  return value;
}

}  // namespace

PhraseCache::PhraseCache(const ArcScorer& scorer, const TargetModels& models,
                         const LatticeOptions& options)
    : scorer_(scorer), table_(*scorer.table), options_(options), symbols_(models) {
  alone_.reset(table_.vocabulary());
}

PhraseCache::Phrase PhraseCache::extend(const Phrase& shorter, Span<WordId> words) {
  const WordId word = words[words.size() - 1];
  if (word >= table_.vocabulary().size()) return {kNone, 0, 0, 0, 0};
  const auto [index, added] = numbers_.insert(pack(shorter.node, word));
  if (added) phrases_.push_back(prepare(table_.child(shorter.node, word), words));
  fetch_early(cells_.data() + phrases_[index].first_cell);
  return phrases_[index];
}

PhraseCache::Phrase PhraseCache::prepare(PhraseTable::Node node, Span<WordId> words) {
  if (node == kNone) return {kNone, 0, 0, 0, 0};
  const PhraseTable::Range all = table_.options(node);
  chosen_.resize(all.size());
  std::iota(chosen_.begin(), chosen_.end(), all.first);
  lay_out(words, chosen_);
  if (options_.table_limit > 0 && all.size() > options_.table_limit) {
    keep_best(chosen_);
    lay_out(words, chosen_);
  }
  const auto count = [](size_t size) { return static_cast<uint32_t>(size); };
  const Phrase phrase{node, count(cells_.size()), count(chosen_.size()), count(alone_.words.size()),
                      count(alone_.steps.size() - words.size())};
  cells_.insert(cells_.end(), alone_.words.begin(), alone_.words.end());
  for (size_t at = words.size(); at < alone_.steps.size(); ++at) store(alone_.steps[at], cells_);
  for (size_t at = 0; at < chosen_.size(); ++at) {
    const Arc& arc = alone_.arcs[at];
    const Span<uint32_t> steps = alone_.steps_of(arc);
    if (steps.size() > UINT16_MAX) fail_damaged();
    store(StoredArc{arc.score, chosen_[at], static_cast<uint16_t>(alone_.target(arc).size()),
                    static_cast<uint16_t>(steps.size())},
          cells_);
    cells_.insert(cells_.end(), steps.begin(), steps.end());
  }
  return phrase;
}

void PhraseCache::lay_out(Span<WordId> words, Span<uint32_t> options) {
  alone_.clear();
  alone_.set_source(words);
  for (const uint32_t option : options) {
    const Span<WordId> target = table_.target(option);
    for (const WordId word : target) {
      if (word >= table_.vocabulary().size()) fail_damaged();
    }
    Arc& arc = alone_.add_arc(0, static_cast<uint32_t>(words.size()), target);
    arc.score = scorer_.score(alone_, arc, 0, table_.scores(option));
  }
}

void PhraseCache::keep_best(std::vector<uint32_t>& options) {
  symbols_.read(alone_);
  std::vector<std::pair<double, uint32_t>> costs;
  for (const Arc& arc : alone_.arcs) {
    const bool kept = options_.keep_copies && alone_.copies(arc);
    const double score = arc.score + symbols_.estimate(alone_, arc);
    if (!(std::abs(score) < 1e30)) fail_damaged();
    costs.emplace_back(kept ? -HUGE_VAL : -score, options[costs.size()]);
  }
  options.resize(options_.table_limit);
  std::partial_sort(costs.begin(), costs.begin() + options.size(), costs.end());
  for (size_t at = 0; at < options.size(); ++at) options[at] = costs[at].second;
}

void PhraseCache::place(const Phrase& phrase, uint32_t start, uint32_t end, Lattice& lattice,
                        std::vector<uint32_t>& options) {
  const uint32_t* cell = cells_.data() + phrase.first_cell;
  auto word = static_cast<uint32_t>(lattice.words.size());
  lattice.words.insert(lattice.words.end(), cell, cell + phrase.words);
  cell += phrase.words;
  steps_.clear();
  for (uint32_t at = start; at < end; ++at) steps_.push_back(at);
  for (uint32_t edit = 0; edit < phrase.edits; ++edit) {
    Step step = load<Step>(cell);
    step.at += start;
    steps_.push_back(lattice.add_edit(step));
  }
  for (uint32_t count = 0; count < phrase.arcs; ++count) {
    const auto arc = load<StoredArc>(cell);
    const auto step = static_cast<uint32_t>(lattice.arc_steps.size());
    for (size_t at = 0; at < arc.steps; ++at) lattice.arc_steps.push_back(steps_[*cell++]);
    lattice.arcs.push_back({start, end, word, word + arc.words, step, step + arc.steps, arc.score});
    options.push_back(arc.option);
    word += arc.words;
  }
}

void PhraseCache::trim() {
  if (phrases_.size() < kMostPhrases && cells_.size() < kMostCells) return;
  numbers_.clear(kMostPhrases / 2);
  phrases_.clear();
  cells_.clear();
}

}  // namespace rerank
