#include "nbest/debris.h"

#include <algorithm>
#include <array>

#include "text/tokens.h"

namespace rerank {
namespace {

constexpr size_t kAdded = 6, kLostWord = 3, kLostSentence = 20;

enum Kind : uint8_t { kPlain, kMarkup = 1, kOddCharacter = 2 };

// By a character's first byte: Latin-1 signs, combining accents, and all that take three or more.
constexpr std::array<uint8_t, 256> kKinds = [] {
  std::array<uint8_t, 256> kinds{};
  for (const char mark : std::string_view("<>*~`{}[]#_|\\@&=:(!")) kinds[uint8_t(mark)] = kMarkup;
  for (size_t byte = 0; byte < ' '; ++byte) kinds[byte] = kMarkup;
  for (size_t byte = 0xE0; byte < 256; ++byte) kinds[byte] = kOddCharacter;
  kinds[0xC2] = kinds[0xCC] = kinds[0xCD] = kOddCharacter;
  return kinds;
}();

// How many marks of markup it has, or -1 if it has an odd character.
int count_markup(std::string_view text) {
  int count = 0, seen = 0;
  for (const char byte : text) {
    count += kKinds[uint8_t(byte)] & kMarkup;
    seen |= kKinds[uint8_t(byte)];
  }
  return seen & kOddCharacter ? -1 : count;
}

bool is_letter(char byte) { return uint8_t(byte) >= 0x80 || uint8_t((byte | 0x20) - 'a') < 26; }

}  // namespace

bool may_have_debris(std::string_view source, std::string_view hypothesis) {
  if (source == hypothesis || hypothesis.empty()) return false;
  const size_t shorter = std::min(source.size(), hypothesis.size());
  size_t head = 0, tail = 0;
  while (head < shorter && source[head] == hypothesis[head]) ++head;
  while (head > 0 && source[head - 1] != ' ') --head;
  while (head + tail < shorter && source.rbegin()[tail] == hypothesis.rbegin()[tail]) ++tail;
  while (tail > 0 && source.rbegin()[tail - 1] != ' ') --tail;
  const std::string_view changed = hypothesis.substr(head, hypothesis.size() - head - tail);
  const int before = count_markup(source.substr(head, source.size() - head - tail));
  const int after = count_markup(changed);
  if (before < 0 || after < 0 || after > before) return true;
  if (head == 0 && !is_letter(hypothesis[0])) return true;
  if (hypothesis.size() >= source.size() + kAdded && (head == 0 || tail < kAdded)) return true;
  if (hypothesis.size() >= source.size() + kLostSentence) return true;
  if (hypothesis.size() + (tail == 0 ? kLostWord : kLostSentence) <= source.size()) return true;
  if (changed.find("\u0120") != std::string_view::npos) return true;  // A byte-level space.
  return 4 * (head + tail) < source.size() && word_overlap(source, hypothesis) < 0.6;
}

}  // namespace rerank
