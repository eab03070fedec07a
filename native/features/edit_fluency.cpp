#include "features/edit_fluency.h"

#include <stdexcept>

#include "text/tokens.h"

namespace rerank {

void score_edits(const NgramModel& model, std::string_view source,
                 const std::vector<Replacement>& edits, std::vector<double>& scores) {
  Tokens tokens;
  const auto encode = [&](std::string_view text, std::vector<WordId>& ids) {
    split_tokens(text, tokens);
    ids.clear();
    for (const std::string_view token : tokens) ids.push_back(model.id(token));
  };
  const auto follow = [&](LmState& state, Span<WordId> ids) {
    double total = 0;
    for (const WordId id : ids) total += model.advance(state, id);
    return total;
  };
  std::vector<WordId> words, written;
  encode(source, words);
  const size_t length = words.size();
  words.push_back(kSentenceEnd);
  std::vector<LmState> states{model.sentence_start()};  // Before each word.
  std::vector<double> totals{0};
  for (const WordId word : words) {
    LmState state = states.back();
    totals.push_back(totals.back() + model.advance(state, word));
    states.push_back(state);
  }

  for (const auto& [start, end, replacement] : edits) {
    if (start > end || end > length) throw std::invalid_argument("an edit is outside its sentence");
    encode(replacement, written);
    LmState state = states[start];
    double edited = totals[start] + follow(state, written);
    size_t at = end;
    for (; at < words.size() && state != states[at]; ++at)
      edited += model.advance(state, words[at]);
    double row[kFluencyColumns] = {totals.back(), edited + totals.back() - totals[at]};

    const Span<WordId> all(words), before = all.slice(start - (start > 0), start);
    const Span<WordId> phrases[] = {all.slice(start, end), written};
    for (size_t version = 0; version < 2; ++version) {
      LmState alone = kNoContext, preceded = kNoContext;
      row[2 + version] = follow(alone, phrases[version]);
      row[4 + version] = follow(preceded, before);
      row[4 + version] += follow(preceded, phrases[version]);
      row[6 + version] = row[2 + version] + follow(alone, all.slice(end, end + (end < length)));
    }
    for (const double value : row) scores.push_back(value * kLn10);
  }
}

}  // namespace rerank
