#include "text/edit_types.h"

#include <algorithm>

#include "text/alignment.h"

namespace rerank {
namespace {

enum Change { kMissing, kUnnecessary, kReplaced };
enum Kind { kPunctuation, kOrthography, kOrder, kForm, kOther, kKinds };

constexpr double kAlike = 0.6;

bool is_word(std::string_view token) {
  return (token[0] >= 'a' && token[0] <= 'z') || !is_punctuation(from_utf8(token));
}

Tokens words_among(Tokens tokens) {
  tokens.erase(std::stable_partition(tokens.begin(), tokens.end(), is_word), tokens.end());
  return tokens;
}

Tokens sorted(Tokens tokens) {
  std::sort(tokens.begin(), tokens.end());
  return tokens;
}

std::string unspaced(const Tokens& tokens) {
  std::string text;
  for (const std::string_view token : tokens) text += token;
  return text;
}

Kind kind_of_word(std::string_view old, std::string_view other) {
  if (old == other) return kOrthography;
  if (!is_word(old) && !is_word(other)) return kPunctuation;
  return spelling_similarity(old, other) >= kAlike ? kForm : kOther;
}

Kind kind_of(const Tokens& old, const Tokens& others) {
  if (old.empty() != others.empty()) {
    const Tokens& own = old.empty() ? others : old;
    return std::any_of(own.begin(), own.end(), is_word) ? kOther : kPunctuation;
  }
  if (old.size() == 1 && others.size() == 1) return kind_of_word(old[0], others[0]);
  if (unspaced(old) == unspaced(others)) return kOrthography;
  if (sorted(old) == sorted(others)) return kOrder;
  return words_among(old) == words_among(others) ? kPunctuation : kOther;
}

}  // namespace

const std::vector<std::string_view>& edit_type_names() {
  static const std::vector<std::string_view> names{
      "M:PUNCT", "M:ORTH",  "M:WO",    "M:FORM", "M:OTHER", "U:PUNCT", "U:ORTH", "U:WO",
      "U:FORM",  "U:OTHER", "R:PUNCT", "R:ORTH", "R:WO",    "R:FORM",  "R:OTHER"};
  return names;
}

size_t edit_type(std::string_view original, std::string_view replacement) {
  thread_local Tokens old, others;
  split_tokens(original, old);
  split_tokens(replacement, others);
  const Change change = old.empty() ? kMissing : others.empty() ? kUnnecessary : kReplaced;
  return size_t{change} * kKinds + kind_of(old, others);
}

}  // namespace rerank
