#include "nbest/debris.h"

#include <algorithm>
#include <array>

#include "core/hash.h"
#include "text/tokens.h"

namespace rerank {
namespace {

constexpr size_t kLostWord = 3, kSentence = 20;

enum Kind : uint8_t { kPlain, kMarkup, kBoundary, kMayBeOdd };

// Odd characters may start with these bytes: Latin-1 signs, combining accents, the space of
// byte-level vocabularies, and the blocks of three bytes that are not Chinese or Korean.
constexpr std::array<Kind, 256> kKinds = [] {
  std::array<Kind, 256> kinds{};
  for (const char mark : std::string_view("<>*~`{}[]#_|\\@&=:(!")) kinds[uint8_t(mark)] = kMarkup;
  for (size_t byte = 0; byte < ' '; ++byte) kinds[byte] = kMarkup;
  for (const char mark : std::string_view(".?\"-")) kinds[uint8_t(mark)] = kBoundary;
  for (const int byte : {0xC2, 0xC4, 0xCC, 0xCD, 0xE0, 0xE1, 0xE2, 0xE3, 0xEF, 0xF0}) {
    kinds[byte] = kMayBeOdd;
  }
  return kinds;
}();

struct Marks {
  int markup = 0, boundaries = 0;
  uint64_t odd = 0;  // The same for two texts that have the same odd characters.

  explicit Marks(std::string_view text) {
    for (size_t at = 0; at < text.size(); ++at) {
      const Kind kind = kKinds[uint8_t(text[at])];
      if (kind == kPlain) continue;
      markup += kind == kMarkup;
      boundaries += kind == kBoundary;
      if (kind != kMayBeOdd) continue;
      const std::string_view character = text.substr(at, uint8_t(text[at]) < 0xE0 ? 2 : 3);
      if (text[at] != '\xC4' || character == "\u0120") odd += hash_text(character);
    }
  }
};

bool is_letter(char byte) { return uint8_t(byte) >= 0x80 || uint8_t((byte | 0x20) - 'a') < 26; }

}  // namespace

bool may_have_debris(std::string_view source, std::string_view hypothesis) {
  if (source == hypothesis || hypothesis.empty() || source.empty()) return false;
  const size_t shorter = std::min(source.size(), hypothesis.size());
  size_t head = 0, tail = 0;
  while (head < shorter && source[head] == hypothesis[head]) ++head;
  while (head > 0 && source[head - 1] != ' ') --head;
  while (head + tail < shorter && source.rbegin()[tail] == hypothesis.rbegin()[tail]) ++tail;
  while (tail > 0 && source.rbegin()[tail - 1] != ' ') --tail;
  const Marks before(source.substr(head, source.size() - head - tail));
  const Marks after(hypothesis.substr(head, hypothesis.size() - head - tail));
  if (after.odd != before.odd || after.markup > before.markup) return true;
  if (head == 0 && !is_letter(hypothesis[0]) && hypothesis[0] != source[0]) return true;
  if (hypothesis.size() > source.size()) {
    const size_t added = hypothesis.size() - source.size();
    const bool at_an_end = head == 0 || tail <= 2;
    if (added >= kSentence || (added > 4 && at_an_end && after.boundaries > before.boundaries)) {
      return true;
    }
  } else if (const size_t lost = source.size() - hypothesis.size(); lost >= kLostWord) {
    if (hypothesis.back() != source.back() || is_letter(source.back())) return true;
    if (lost >= kSentence && after.boundaries < before.boundaries + (tail > 0)) return true;
  }
  // A comment can share "The", "is" and the stop with a short sentence.
  const bool is_short = source.size() < 2 * kSentence;
  if ((is_short ? 2 : 4) * (head + tail) >= source.size()) return false;
  return word_overlap(source, hypothesis) < (is_short ? 0.65 : 0.4);
}

}  // namespace rerank
