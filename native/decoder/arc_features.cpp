#include "decoder/arc_features.h"

#include <algorithm>

#include "text/tokens.h"

namespace rerank {
namespace {

// A Levenshtein alignment's cost: the distance in the high half, and the number of gaps in the low
// half, so that of equally short alignments the one with the most substitutions wins.
template <class Sequence>
uint64_t levenshtein(const Sequence& source, const Sequence& target) {
  constexpr uint64_t kSubstitution = pack(1, 0), kGap = pack(1, 1);
  thread_local std::vector<uint64_t> row;
  row.resize(target.size() + 1);
  for (size_t j = 0; j < row.size(); ++j) row[j] = j * kGap;
  for (const auto item : source) {
    uint64_t corner = row[0];
    row[0] += kGap;
    for (size_t j = 0; j < target.size(); ++j) {
      const uint64_t across = corner + (item == target[j] ? 0 : kSubstitution);
      corner = row[j + 1];
      row[j + 1] = std::min({across, corner + kGap, row[j] + kGap});
    }
  }
  return row.back();
}

// The arc without the words that it keeps at either end.
ArcWords changed_part(const ArcWords& arc) {
  size_t n = arc.source.size(), m = arc.target.size(), head = 0;
  while (n > 0 && m > 0 && arc.source[n - 1] == arc.target[m - 1]) --n, --m;
  while (head < std::min(n, m) && arc.source[head] == arc.target[head]) ++head;
  return {arc.source.slice(head, n), arc.target.slice(head, m), arc.lattice};
}

void word_penalty(const ArcWords& arc, float* values) {
  values[0] = -static_cast<float>(arc.target.size());
}

void phrase_penalty(const ArcWords&, float* values) { values[0] = 1; }

// Junczys-Dowmunt and Grundkiewicz (2016), section 3.2.1.
void edit_counts(const ArcWords& arc, float* values) {
  const ArcWords changed = changed_part(arc);
  const uint64_t cost = levenshtein(changed.source, changed.target);
  const size_t n = changed.source.size(), m = changed.target.size(), gaps = low_half(cost);
  values[0] = static_cast<float>((gaps + n - m) / 2);
  values[1] = static_cast<float>((gaps + m - n) / 2);
  values[2] = static_cast<float>(high_half(cost) - gaps);
}

// Tells the mending of a word from its replacement by another. Spaces do not
// count.
void character_distance(const ArcWords& arc, float* values) {
  const auto spell = [&](Span<WordId> words, std::u32string& text) {
    text.clear();
    for (const WordId word : words) {
      const std::string_view spelling = arc.lattice.spell(word);
      for (size_t at = 0; at < spelling.size();) text += next_character(spelling, at);
    }
  };
  thread_local std::u32string source, target;
  const ArcWords changed = changed_part(arc);
  spell(changed.source, source);
  spell(changed.target, target);
  values[0] = static_cast<float>(high_half(levenshtein(source, target)));
}

}  // namespace

const ArcFeature& find_arc_feature(std::string_view name) {
  static const std::vector<ArcFeature> features{
      {"word-penalty", {"word-penalty"}, word_penalty},
      {"phrase-penalty", {"phrase-penalty"}, phrase_penalty},
      {"edit-counts", {"deletions", "insertions", "substitutions"}, edit_counts},
      {"character-distance", {"character-distance"}, character_distance},
  };
  for (const ArcFeature& feature : features) {
    if (feature.name == name) return feature;
  }
  throw FormatError("the decoder has no feature named " + std::string(name));
}

}  // namespace rerank
