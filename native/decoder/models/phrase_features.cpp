#include "decoder/models/phrase_features.h"

namespace rerank {
namespace {

enum Template : uint64_t { kPhrase, kWord, kWindow, kNgram, kTarget, kCount, kEdit };
constexpr int kWindowSize = 3, kLongestNgram = 4;

template <class... Values>
uint64_t hash_of(Template kind, Values... values) {
  uint64_t hash = kind;
  ((hash = extend_hash(hash, static_cast<uint64_t>(values))), ...);
  return hash;
}

}  // namespace

PhraseFeatures::PhraseFeatures(const PhraseTemplates& templates, const Lattice& lattice)
    : lattice_(lattice), factors_(templates.classes ? 2 : 1), edits_(templates.edits) {
  for (const Step& step : lattice.steps) {
    Factors& factors = steps_.emplace_back();
    if (step.word == kNone) continue;
    const std::string_view word = lattice.spell(step.word);
    factors = {hash_text(word), templates.classes ? templates.classes->class_of(word) + 1u : 0u};
  }
}

void PhraseFeatures::label_independent(const Arc& arc, std::vector<uint32_t>& found) const {
  found.clear();
  const auto add = [&](uint64_t hash) { found.push_back(hash & kMask); };
  const int start = static_cast<int>(arc.start), end = static_cast<int>(arc.end);
  for (size_t factor = 0; factor < factors_; ++factor) {
    uint64_t phrase = hash_of(kPhrase, factor);
    for (int at = start; at < end; ++at) {
      phrase = extend_hash(phrase, source(at, factor));
      add(hash_of(kWord, factor, source(at, factor)));
    }
    add(phrase);
    for (int away = 1; away <= kWindowSize; ++away) {
      add(hash_of(kWindow, factor, -away, source(start - away, factor)));
      add(hash_of(kWindow, factor, away, source(end - 1 + away, factor)));
    }
    for (int first = start + 1 - kLongestNgram; first < end; ++first) {
      uint64_t ngram = hash_of(kNgram, factor, first - start, source(first, factor));
      for (int last = first + 1; last < first + kLongestNgram; ++last) {
        ngram = extend_hash(ngram, source(last, factor));
        if (last >= start) add(ngram);
      }
    }
  }
}

void PhraseFeatures::label_dependent(const Arc& arc, std::vector<uint32_t>& found) const {
  found.clear();
  const auto add = [&](uint64_t hash) { found.push_back(hash & kMask); };
  std::array<uint32_t, 4> counts{};
  uint64_t target = kTarget;
  for (const uint32_t index : lattice_.steps_of(arc)) {
    const Step& step = lattice_.steps[index];
    ++counts[static_cast<size_t>(step.operation)];
    if (step.word != kNone) target = extend_hash(target, steps_[index][0]);
    if (!edits_ || step.operation == Operation::kKeep) continue;
    for (size_t factor = 0; factor < factors_; ++factor) {
      const uint64_t before = step.operation == Operation::kInsert ? 0 : steps_[step.at][factor];
      add(hash_of(kEdit, factor, before, steps_[index][factor]));
    }
  }
  add(target);
  for (size_t kind = 0; kind < counts.size(); ++kind) add(hash_of(kCount, kind, counts[kind]));
}

}  // namespace rerank
