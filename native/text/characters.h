// Unicode characters: decoding them, their kinds and their case.
#pragma once

#include <string>
#include <string_view>

namespace rerank {

// Decodes the character at `at` and moves past it. Broken UTF-8 gives nonsense, but safely.
inline char32_t next_character(std::string_view text, size_t& at) {
  const auto lead = static_cast<unsigned char>(text[at++]);
  if (lead < 0xC0) return lead;
  int more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  char32_t character = lead & (0x3F >> more);
  for (; more > 0 && at < text.size(); --more) character = character << 6 | (text[at++] & 0x3F);
  return character;
}

std::u32string from_utf8(std::string_view text);
std::string to_utf8(std::u32string_view text);

char32_t to_lower_beyond_ascii(char32_t character);
inline char32_t to_lower(char32_t character) {
  if (character >= 0x80) return to_lower_beyond_ascii(character);
  return character + (character - 'A' < 26 ? 'a' - 'A' : 0);
}
char32_t to_upper(char32_t character);
// Combining marks count as letters.
bool is_letter(char32_t character);

// The blocks of scripts that put no spaces between words: Thai and Lao, Tibetan and Myanmar, Khmer,
// and those of Chinese and Japanese.
constexpr char32_t kUnspaced[][2] = {
    {0x0E00, 0x109F}, {0x1780, 0x17FF}, {0x2E80, 0x2FDF}, {0x3005, 0x3007}, {0x3041, 0x312F},
    {0x31F0, 0x31FF}, {0x3400, 0x9FFF}, {0xF900, 0xFAFF}, {0xFF66, 0xFF9F}, {0x20000, 0x3FFFF}};
bool is_unspaced(char32_t character);
bool has_unspaced(std::string_view text);

// The token's characters in lower case.
std::u32string fold_case(std::string_view token);

// Whether every character is a punctuation mark or a symbol.
bool is_punctuation(std::u32string_view token);

bool starts_with_capital(std::string_view token);
// The token with its first character changed by `to_lower` or `to_upper`.
std::string change_initial(std::string_view token, char32_t (*change)(char32_t));

}  // namespace rerank
