#include "text/characters.h"

#include <algorithm>
#include <iterator>

#include "unicode_tables.h"

namespace rerank {
namespace {

template <size_t Size>
char32_t mapped(const char32_t (&pairs)[Size][2], char32_t c) {
  const auto* pair = std::lower_bound(std::begin(pairs), std::end(pairs), c,
                                      [](const auto& entry, char32_t x) { return entry[0] < x; });
  return pair != std::end(pairs) && (*pair)[0] == c ? (*pair)[1] : c;
}

}  // namespace

std::u32string from_utf8(std::string_view text) {
  std::u32string characters;
  characters.reserve(text.size());
  for (size_t at = 0; at < text.size();) characters += next_character(text, at);
  return characters;
}

std::string to_utf8(std::u32string_view text) {
  constexpr unsigned kLeads[] = {0, 0xC0, 0xE0, 0xF0};
  std::string bytes;
  for (const char32_t c : text) {
    int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    bytes += static_cast<char>(kLeads[more] | c >> 6 * more);
    while (more-- > 0) bytes += static_cast<char>(0x80 | (c >> 6 * more & 0x3F));
  }
  return bytes;
}

char32_t to_lower_beyond_ascii(char32_t c) { return mapped(kLowerCase, c); }

char32_t to_upper(char32_t c) {
  if (c < 0x80) return c >= 'a' && c <= 'z' ? c - ('a' - 'A') : c;
  return mapped(kUpperCase, c);
}

bool is_letter(char32_t c) {
  if (c < 0x80) return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
  // The bounds alternate: the first letter of a run, then the first character after it.
  const auto* first = std::begin(kLetterBounds);
  return (std::upper_bound(first, std::end(kLetterBounds), c) - first) % 2 == 1;
}

bool is_unspaced(char32_t character) {
  return std::any_of(std::begin(kUnspaced), std::end(kUnspaced), [&](const auto& block) {
    return block[0] <= character && character <= block[1];
  });
}

bool has_unspaced(std::string_view text) {
  unsigned char all = 0;
  for (const char byte : text) all |= static_cast<unsigned char>(byte);  // This vectorises.
  if (all < 0xE0) return false;
  for (size_t at = 0; at < text.size();) {
    if (static_cast<unsigned char>(text[at]) < 0xE0) {
      ++at;
    } else if (is_unspaced(next_character(text, at))) {
      return true;
    }
  }
  return false;
}

std::u32string fold_case(std::string_view token) {
  std::u32string folded = from_utf8(token);
  for (char32_t& c : folded) c = to_lower(c);
  return folded;
}

bool is_punctuation(std::u32string_view token) {
  return std::all_of(token.begin(), token.end(), [](char32_t c) {
    if (c >= 'a' && c <= 'z') return false;
    return std::binary_search(std::begin(kPunctuation), std::end(kPunctuation), c);
  });
}

bool starts_with_capital(std::string_view token) {
  if (token.empty()) return false;
  size_t at = 0;
  const char32_t first = next_character(token, at);
  return to_lower(first) != first;
}

std::string change_initial(std::string_view token, char32_t (*change)(char32_t)) {
  if (token.empty()) return {};
  size_t at = 0;
  const char32_t first = change(next_character(token, at));
  return to_utf8({&first, 1}).append(token.substr(at));
}

}  // namespace rerank
