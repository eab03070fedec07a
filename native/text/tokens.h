#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "text/characters.h"

namespace rerank {

constexpr size_t kMaxTokens = 2000;

// Every subword mark, escape and mark of an unknown word holds one of these.
constexpr std::array<std::string_view, 10> kMarks = {
    "@", "&", "<", "##", "[UNK", "\u2581", "\uffed", "\u2047", "\ufffd", "\u0120"};

// Views into a UTF-8 sentence, which must outlive them.
using Tokens = std::vector<std::string_view>;

// Splits at Unicode white space, exactly as Python's str.split() does.
void split_tokens(std::string_view sentence, Tokens& tokens);

// The same, but throws FormatError past kMaxTokens: for callers whose cost is quadratic.
Tokens sentence_tokens(std::string_view sentence);

// Whether the text is surely tokens with single spaces between them. Errs towards no.
bool is_regular(std::string_view text);

// The bytes of the whole tokens with which two sentences both start, and both end.
struct SharedEnds {
  size_t head, tail;

  std::string_view between(std::string_view text) const {
    return text.substr(head, text.size() - head - tail);
  }
};
SharedEnds shared_ends(std::string_view a, std::string_view b);

// The tokens of a text that is much like the source, which has `source_tokens`. Those at the ends
// that they share are copied, and their numbers are returned. Throws as `sentence_tokens` does.
SharedEnds split_like(std::string_view source, const Tokens& source_tokens, std::string_view text,
                      Tokens& tokens);

// The share of two sentences' distinct tokens that they have in common (Dice's coefficient).
// In a script without spaces, each character counts as one.
double word_overlap(std::string_view a, std::string_view b);

// Whether two sentences plainly belong together: they start or end alike, or share most words.
bool are_alike(std::string_view a, std::string_view b);

// Tokens [from, to) with single spaces between them.
std::string join_tokens(const Tokens& tokens, size_t from, size_t to);

// The characters of tokens [from, to) in lower case, with nothing between the tokens.
std::u32string fold_case(const Tokens& tokens, size_t from, size_t to);

}  // namespace rerank
