#include "decoder/arc_features.h"

#include "decoder/models/levenshtein.h"
#include "text/characters.h"

namespace rerank {
namespace {

void word_penalty(const Lattice& lattice, const Arc& arc, float* values) {
  values[0] -= static_cast<float>(lattice.target(arc).size());
}

void phrase_penalty(const Lattice&, const Arc&, float* values) { values[0] = 1; }

// These two are from Junczys-Dowmunt and Grundkiewicz (2016), section 3.2.1.
void word_distance(const Lattice& lattice, const Arc& arc, float* values) {
  for (const uint32_t step : lattice.steps_of(arc)) values[0] += step >= lattice.source.size();
}

void edit_counts(const Lattice& lattice, const Arc& arc, float* values) {
  for (const uint32_t step : lattice.steps_of(arc)) {
    const Operation operation = lattice.steps[step].operation;
    values[0] += operation == Operation::kDelete;
    values[1] += operation == Operation::kInsert;
    values[2] += operation == Operation::kSubstitute;
  }
}

// Tells the mending of a word from its replacement by another. Spaces do not count.
void character_distance(const Lattice& lattice, const Arc& arc, float* values) {
  const Span<WordId> source = Span(lattice.source).slice(arc.start, arc.end);
  const CommonEnds ends(source, lattice.target(arc));
  const auto spell = [&](Span<WordId> words, std::u32string& text) {
    text.clear();
    for (const WordId word : words.slice(ends.head, words.size() - ends.tail)) {
      const std::string_view spelling = lattice.spell(word);
      for (size_t at = 0; at < spelling.size();) text += next_character(spelling, at);
    }
  };
  thread_local std::u32string before, after;
  spell(source, before);
  spell(lattice.target(arc), after);
  values[0] = static_cast<float>(levenshtein_distance(before, after));
}

}  // namespace

const ArcFeature& find_arc_feature(std::string_view name) {
  static const std::vector<ArcFeature> features{
      {"word-penalty", {"word-penalty"}, word_penalty},
      {"phrase-penalty", {"phrase-penalty"}, phrase_penalty},
      {"word-distance", {"word-distance"}, word_distance},
      {"edit-counts", {"deletions", "insertions", "substitutions"}, edit_counts},
      {"character-distance", {"character-distance"}, character_distance},
  };
  for (const ArcFeature& feature : features) {
    if (feature.name == name) return feature;
  }
  throw FormatError("the decoder has no feature named " + std::string(name));
}

}  // namespace rerank
