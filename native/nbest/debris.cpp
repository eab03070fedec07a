#include "nbest/debris.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <functional>
#include <vector>

#include "core/hash.h"
#include "text/tokens.h"

namespace rerank {
namespace {

constexpr size_t kLostWord = 3, kLostClause = 7, kEdge = 12, kSentence = 20;  // Bytes.
constexpr size_t kStutters = 6, kLongestStutter = 20;
constexpr double kAlike = 0.65;

enum Kind : uint8_t { kPlain, kMarkup, kLabel, kBoundary, kMayBeOdd };

// Odd characters may start with these bytes: Latin-1 signs, combining accents, the space of
// byte-level vocabularies, and the blocks of three bytes that are not Chinese or Korean.
constexpr std::array<Kind, 256> kKinds = [] {
  std::array<Kind, 256> kinds{};
  for (const char mark : std::string_view("<>*~`{}[]#_|\\@&=$^")) kinds[uint8_t(mark)] = kMarkup;
  for (const char mark : std::string_view(":(!")) kinds[uint8_t(mark)] = kLabel;
  for (size_t byte = 0; byte < ' '; ++byte) kinds[byte] = kMarkup;
  for (const char mark : std::string_view(".?\"-")) kinds[uint8_t(mark)] = kBoundary;
  for (const int byte : {0xC2, 0xC4, 0xCC, 0xCD, 0xE0, 0xE1, 0xE2, 0xE3, 0xEF, 0xF0}) {
    kinds[byte] = kMayBeOdd;
  }
  return kinds;
}();

// Typographic quotes and dashes, which mark an end as plain ones do.
bool is_typographic(char32_t character) {
  return character == 0xAB || character == 0xBB || character == 0x2013 || character == 0x2014 ||
         (character >= 0x2018 && character <= 0x201E);
}

struct Marks {
  int markup = 0, labels = 0, boundaries = 0, stops = 0, questions = 0;
  uint64_t odd = 0;  // The same for two texts that have the same odd characters.

  explicit Marks(std::string_view text) {
    for (size_t at = 0; at < text.size(); ++at) {
      const Kind kind = kKinds[uint8_t(text[at])];
      if (kind == kPlain) continue;
      markup += kind == kMarkup;
      labels += kind == kLabel;
      boundaries += kind == kBoundary;
      stops += text[at] == '.' || text[at] == '!' || text[at] == '?';
      questions += text[at] == '?';
      if (kind != kMayBeOdd) continue;
      size_t next = at;
      const char32_t character = next_character(text, next);
      if (is_typographic(character)) {
        ++boundaries;
      } else if (text[at] != '\xC4' || character == 0x120) {
        odd += hash_text(text.substr(at, next - at));
      }
    }
  }
};

bool is_letter(char byte) { return uint8_t(byte) >= 0x80 || uint8_t((byte | 0x20) - 'a') < 26; }

// Whether it starts with what may be a quote, a bullet or a number.
bool is_opening(std::string_view text) {
  return (!is_letter(text[0]) && text[0] != ',' && text[0] != '.') || text[0] == '\xE2' ||
         text[0] == '\xC2';
}

// The characters of a text in lower case and without spaces, if there are at most 64.
struct Letters {
  std::array<char32_t, 64> values;
  size_t size = 0;
  bool is_whole = true;

  explicit Letters(std::string_view text) {
    for (size_t at = 0; at < text.size() && (is_whole = size < values.size());) {
      const char32_t character = next_character(text, at);
      if (character != ' ') values[size++] = to_lower(character);
    }
  }
};

// Twice the longest common subsequence over both lengths, by the bit vectors of Hyyrö (2004).
double likeness(const Letters& a, const Letters& b) {
  uint64_t open = ~uint64_t{0};
  for (size_t at = 0; at < b.size; ++at) {
    uint64_t same = 0;
    for (size_t bit = 0; bit < a.size; ++bit)
      same |= uint64_t{a.values[bit] == b.values[at]} << bit;
    open = (open + (open & same)) | (open & ~same);
  }
  return 2.0 * std::bitset<64>(~open).count() / std::max<size_t>(a.size + b.size, 1);
}

bool start_alike(std::string_view a, std::string_view b) {
  return likeness(Letters(a.substr(0, kEdge)), Letters(b.substr(0, kEdge))) >= kAlike;
}

bool end_alike(std::string_view a, std::string_view b) {
  const auto end = [](auto text) {
    return text.substr(text.size() - std::min(text.size(), kEdge));
  };
  return likeness(Letters(end(a)), Letters(end(b))) >= kAlike;
}

auto spaces(std::string_view text) { return std::count(text.begin(), text.end(), ' '); }

// Two words or so, with no stop, as in a heading or a greeting.
bool is_phrase(std::string_view text) {
  return text.size() < kSentence + 4 && spaces(text) <= 3 &&
         (text.back() == ',' || is_letter(text.back()));
}

bool may_run_away(std::string_view source, std::string_view hypothesis) {
  const auto excess = spaces(hypothesis) - spaces(source);
  if (excess >= 4 && 2 * (repeated_pairs(hypothesis) - repeated_pairs(source)) >= excess)
    return true;
  const size_t added = hypothesis.size() - source.size();
  return added >= kSentence && 8 * stutter(hypothesis) >= added;
}

}  // namespace

bool may_have_debris(std::string_view source, std::string_view hypothesis) {
  if (source == hypothesis || hypothesis.empty() || source.empty()) return false;
  const SharedEnds ends = shared_ends(source, hypothesis);
  const auto [head, tail] = ends;
  const Marks before(ends.between(source)), after(ends.between(hypothesis));
  if (after.odd != before.odd || after.markup > before.markup) return true;
  if (after.questions < before.questions && head < kLostWord) return true;
  if (head == 0 && hypothesis[0] != source[0] && is_opening(hypothesis)) return true;
  if (head > kLostWord && after.labels == 0 && is_phrase(source) && is_phrase(hypothesis))
    return false;
  if (hypothesis.size() > source.size()) {
    const size_t added = hypothesis.size() - source.size();
    if (added >= kLostClause && may_run_away(source, hypothesis)) return true;
    if (after.labels > before.labels && (added > 4 || head == 0)) return true;
    if (added >= kSentence || (added > 4 && after.boundaries > before.boundaries)) {
      if (2 * added > source.size() || !start_alike(source, hypothesis)) return true;
      if (!end_alike(source, hypothesis)) return true;
    }
  } else {
    if (after.labels > before.labels && head == 0) return true;
    const size_t lost = source.size() - hypothesis.size();
    if (lost >= kLostClause && after.stops < before.stops) return true;
    const bool stops_alike = hypothesis.back() == source.back() && !is_letter(source.back());
    if (!stops_alike && lost >= (is_letter(source.back()) ? kLostClause : kLostWord)) return true;
    if (lost >= kSentence && after.boundaries < before.boundaries + (tail > 0)) {
      if (!end_alike(source, hypothesis)) return true;
    }
  }
  const bool is_short = source.size() < 2 * kSentence;
  if (4 * (head + tail) >= (is_short ? 3 : 2) * source.size()) return false;
  // A comment can share "The", "is" and the stop with a short sentence, so words show too little.
  const bool shares_words = word_overlap(source, hypothesis) >= 0.5;
  if (!is_short && shares_words) return false;
  if (!shares_words && spaces(hypothesis) >= 3) return true;  // It may be a translation.
  const Letters theirs(source), ours(hypothesis);
  return !theirs.is_whole || !ours.is_whole || likeness(theirs, ours) < kAlike;
}

int repeated_pairs(std::string_view text) {
  Tokens tokens;
  split_tokens(text, tokens);
  std::vector<uint64_t> pairs;
  uint64_t previous = 0;
  for (size_t at = 0; at < tokens.size(); ++at) {
    const uint64_t own = std::hash<std::u32string>()(fold_case(tokens[at]));
    if (at > 0) pairs.push_back(previous * 0x9E3779B97F4A7C15 + own);
    previous = own;
  }
  std::sort(pairs.begin(), pairs.end());
  return static_cast<int>(pairs.end() - std::unique(pairs.begin(), pairs.end()));
}

size_t stutter(std::string_view text) {
  const std::u32string characters = from_utf8(text);
  size_t total = 0;
  for (size_t at = 0; at < characters.size(); ++at) {
    for (size_t period = 1; period <= kLongestStutter; ++period) {
      size_t end = at + period;
      while (end < characters.size() && characters[end] == characters[end - period]) ++end;
      if (end - at < kStutters * period) continue;
      const size_t length = (end - at) / period * period;
      total += length;
      at += length - 1;
      break;
    }
  }
  return total;
}

}  // namespace rerank
