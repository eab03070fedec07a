#include "decoder/training/fill_up.h"

#include "core/interrupt.h"

namespace rerank {

Bytes fill_up(const PhraseTable& own, const PhraseTable& other) {
  if (own.width() != other.width()) throw FormatError("the phrase tables have different scores");
  VocabularyBuilder vocabulary;
  PhrasePairs pairs;
  pairs.width = static_cast<uint32_t>(own.width()) + 1;
  KeyIndex seen;
  size_t visited = 0;
  for (const PhraseTable* table : {&own, &other}) {
    std::vector<WordId> ids;
    for (WordId word = 0; word < table->vocabulary().size(); ++word) {
      ids.push_back(vocabulary.add(table->vocabulary().word(word)));
    }
    const auto phrase = [&](Span<WordId> words) {
      PhraseId found = PhraseIndex::kEmpty;
      for (const WordId word : words) found = pairs.phrases.extend(found, Span(ids).at(word));
      return found;
    };
    table->for_each_source([&](Span<WordId> words, PhraseTable::Range options) {
      check_interrupt(++visited);
      const PhraseId source = phrase(words);
      for (uint32_t option = options.first; option < options.last; ++option) {
        const PhraseId target = phrase(table->target(option));
        if (!seen.insert(pack(source, target)).second) continue;
        pairs.sources.push_back(source);
        pairs.targets.push_back(target);
        const Span<float> scores = table->scores(option);
        pairs.scores.insert(pairs.scores.end(), scores.begin(), scores.end());
        pairs.scores.push_back(table == &own ? 0 : 1);
      }
    });
  }
  return PhraseTable::compile(pairs, vocabulary);
}

}  // namespace rerank
