#include "text/tokens.h"

#include <algorithm>
#include <cstdint>
#include <iterator>

#include "core/error.h"
#include "core/key_index.h"
#include "unicode_tables.h"

namespace rerank {
namespace {

bool is_space(char32_t c) {
  if (c < 0x80) return c <= 0x20 && (c >= 0x1C || (c >= 0x09 && c <= 0x0D));
  return c == 0x85 || c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200A) || c == 0x2028 ||
         c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000;
}

char32_t to_lower(char32_t c) {
  if (c < 0x80) return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
  const auto* pair = std::lower_bound(std::begin(kLowerCase), std::end(kLowerCase), c,
                                      [](const auto& entry, char32_t x) { return entry[0] < x; });
  return pair != std::end(kLowerCase) && (*pair)[0] == c ? (*pair)[1] : c;
}

}  // namespace

char32_t next_character(std::string_view text, size_t& at) {
  const auto lead = static_cast<uint8_t>(text[at++]);
  if (lead < 0xC0) return lead;
  int more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  char32_t character = lead & (0x3F >> more);
  for (; more > 0 && at < text.size(); --more) character = character << 6 | (text[at++] & 0x3F);
  return character;
}

void split_tokens(std::string_view sentence, Tokens& tokens) {
  tokens.clear();
  size_t start = 0;
  for (size_t at = 0; at < sentence.size();) {
    if (static_cast<signed char>(sentence[at]) > ' ') {  // Nearly always: printable ASCII.
      ++at;
      continue;
    }
    const size_t end = at;
    if (!is_space(next_character(sentence, at))) continue;
    if (end > start) tokens.push_back(sentence.substr(start, end - start));
    start = at;
  }
  if (start < sentence.size()) tokens.push_back(sentence.substr(start));
}

Tokens sentence_tokens(std::string_view sentence) {
  Tokens tokens;
  tokens.reserve(std::min(sentence.size() / 3 + 1, kMaxTokens));
  split_tokens(sentence, tokens);
  if (tokens.size() > kMaxTokens) {
    throw FormatError("a sentence has " + std::to_string(tokens.size()) +
                      " tokens, and the limit is " + std::to_string(kMaxTokens));
  }
  return tokens;
}

bool is_regular(std::string_view text) {
  if (text.empty()) return true;
  unsigned odd = text.back() == ' ' || static_cast<uint8_t>(text[0]) <= ' ';
  for (size_t at = 1; at < text.size(); ++at) {  // Without branches, so that it vectorises.
    const auto before = static_cast<uint8_t>(text[at - 1]), byte = static_cast<uint8_t>(text[at]);
    // Every space outside ASCII starts with the byte C2, E1, E2 or E3.
    odd |= (byte < ' ') | ((byte == ' ') & (before == ' ')) | (before == 0xC2) |
           ((before >= 0xE1) & (before <= 0xE3));
  }
  return !odd;
}

double word_overlap(std::string_view a, std::string_view b) {
  thread_local Tokens tokens;
  thread_local KeyIndex first, second;
  for (auto [text, seen] : {std::pair{a, &first}, std::pair{b, &second}}) {
    split_tokens(text, tokens);
    seen->clear();
    for (const std::string_view token : tokens) seen->insert(hash_text(token));
  }
  size_t common = 0;
  for (uint32_t at = 0; at < first.size(); ++at) common += second.find(first.key(at)) != kNone;
  return common == 0 ? 0 : 2.0 * common / (first.size() + second.size());
}

std::string join_tokens(const Tokens& tokens, size_t from, size_t to) {
  size_t size = 0;
  for (size_t at = from; at < to; ++at) size += tokens[at].size() + (at > from);
  std::string text(size, ' ');
  for (size_t at = from, done = 0; at < to; ++at) done += tokens[at].copy(&text[done], size) + 1;
  return text;
}

std::u32string fold_case(std::string_view token) {
  std::u32string folded;
  folded.reserve(token.size());
  for (size_t at = 0; at < token.size();) folded += to_lower(next_character(token, at));
  return folded;
}

std::u32string fold_case(const Tokens& tokens, size_t from, size_t to) {
  std::u32string folded;
  for (size_t at = from; at < to; ++at) folded += fold_case(tokens[at]);
  return folded;
}

bool is_punctuation(std::u32string_view token) {
  return std::all_of(token.begin(), token.end(), [](char32_t c) {
    if (c >= 'a' && c <= 'z') return false;
    return std::binary_search(std::begin(kPunctuation), std::end(kPunctuation), c);
  });
}

}  // namespace rerank
