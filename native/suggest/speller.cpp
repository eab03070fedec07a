#include "suggest/speller.h"

#include <algorithm>
#include <cmath>

namespace rerank {
namespace {

enum Column { kSpelling, kErrors, kShare, kUnknown, kKnown, kLength, kCapital, kSplit, kJoin };

// A word with a higher count is taken to be spelt right.
constexpr uint32_t kCommon = 30;
// A known word gives way only to one that is this many times as common.
constexpr uint32_t kCommoner = 10;
// How many of the nearest and commonest words the error model scores, and how many are kept.
constexpr size_t kScored = 12, kKept = 5;
// About the log probability of one edit, for choosing which words to score.
constexpr float kTypicalEdit = -4;

size_t edits_allowed(size_t length, bool known) {
  const size_t edits = length <= 3 ? 1 : length <= 6 ? 2 : 3;
  return known ? std::max<size_t>(edits - 1, 1) : edits;
}

bool is_word(std::string_view token) {
  for (size_t at = 0; at < token.size();) {
    if (!is_letter(next_character(token, at))) return false;
  }
  return true;
}

template <class Item>
void keep_best(std::vector<std::pair<float, Item>>& scored, size_t count) {
  std::stable_sort(scored.begin(), scored.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  if (scored.size() > count) scored.erase(scored.begin() + count, scored.end());
}

}  // namespace

struct Speller::Word {
  std::string_view text;
  std::u32string folded;
  uint32_t count;
  bool capital;

  Suggestion suggestion(std::string target, Column kind) const {
    Suggestion made{0, 1, capital ? change_initial(target, to_upper) : std::move(target)};
    made.values[kind] = 1;
    made.values[kUnknown] = count == 0;
    made.values[kKnown] = std::log1p(static_cast<float>(count));
    made.values[kLength] = std::log(static_cast<float>(folded.size()));
    made.values[kCapital] = capital;
    return made;
  }
};

std::vector<std::string> Speller::columns() const {
  return {"spelling",         "spelling-errors", "spelling-share",
          "spelling-unknown", "spelling-known",  "spelling-length",
          "spelling-capital", "spelling-split",  "spelling-join"};
}

void Speller::suggest(const Tokens& sentence, std::vector<Suggestion>& found) const {
  bool inside = false;
  for (uint32_t at = 0; at < sentence.size(); ++at) {
    const std::string_view token = sentence[at];
    if (token == "." || token == "!" || token == "?") inside = false;
    if (!is_word(token)) continue;
    const bool capital = starts_with_capital(token);
    if (std::exchange(inside, true) && capital) continue;
    join(sentence, at, found);
    const uint32_t count = std::max(words_->count(token),
                                    capital ? words_->count(change_initial(token, to_lower)) : 0);
    if (count > kCommon) continue;
    const Word word{token, fold_case(token), count, capital};
    // Capitals after the first letter make an acronym or a brand.
    if (word.folded.size() < 2 || word.folded.size() > WordList::kLongest ||
        from_utf8(token).substr(1) != word.folded.substr(1)) {
      continue;
    }
    const auto mendings = mendings_.get(hash_text(token), [&] {
      std::vector<Suggestion> own;
      respell(word, own);
      split(word, own);
      return own;
    });
    for (const Suggestion& made : *mendings)
      found.push_back({at, at + 1, made.target, made.values});
  }
}

void Speller::respell(const Word& word, std::vector<Suggestion>& found) const {
  const uint32_t least = std::max(WordList::kTrusted, kCommoner * word.count);
  std::vector<std::pair<float, WordList::Match>> matches;
  // The third edit costs most of the time, and is seldom the answer when fewer will do.
  const size_t edits = edits_allowed(word.folded.size(), word.count > 0);
  auto near = words_->near(word.folded, std::min<size_t>(edits, 2), least);
  if (near.empty() && edits > 2) near = words_->near(word.folded, edits, least);
  for (const WordList::Match& match : near) {
    if (match.distance == 0 && word.capital) continue;
    matches.emplace_back(std::log(static_cast<float>(match.count)) + kTypicalEdit * match.distance,
                         match);
  }
  keep_best(matches, kScored);

  std::vector<std::pair<float, Suggestion>> scored;
  for (const auto& [guess, match] : matches) {
    Suggestion made = word.suggestion(std::string(match.word), kSpelling);
    made.values[kErrors] = errors_->score(fold_case(match.word), word.folded);
    scored.emplace_back(std::log(static_cast<float>(match.count)) + made.values[kErrors], made);
  }
  keep_best(scored, kKept);
  float total = 0;
  for (const auto& entry : scored) total += std::exp(entry.first - scored[0].first);
  for (auto& [score, made] : scored) {
    made.values[kShare] = std::exp(score - scored[0].first) / total;
    found.push_back(std::move(made));
  }
}

void Speller::split(const Word& word, std::vector<Suggestion>& found) const {
  std::vector<std::pair<float, size_t>> cuts;
  size_t cut = 0;
  for (next_character(word.text, cut); cut < word.text.size(); next_character(word.text, cut)) {
    const uint32_t rarer =
        std::min(words_->count(word.text.substr(0, cut)), words_->count(word.text.substr(cut)));
    if (rarer >= std::max(WordList::kTrusted, kCommoner * word.count))
      cuts.emplace_back(rarer, cut);
  }
  keep_best(cuts, 2);
  for (const auto& [count, at] : cuts) {
    found.push_back(word.suggestion(std::string(word.text).insert(at, " "), kSplit));
  }
}

void Speller::join(const Tokens& sentence, uint32_t at, std::vector<Suggestion>& found) const {
  if (at + 1 == sentence.size() || !is_word(sentence[at + 1]) ||
      starts_with_capital(sentence[at + 1]))
    return;
  Suggestion made{at, at + 2, std::string(sentence[at]).append(sentence[at + 1])};
  made.values[kJoin] = 1;
  if (words_->trusts(made.target)) found.push_back(std::move(made));
}

}  // namespace rerank
