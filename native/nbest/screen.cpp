#include "nbest/screen.h"

#include <algorithm>

#include "nbest/debris.h"
#include "text/tokens.h"

namespace rerank {
namespace {

// Nearly every hypothesis is, and one pass without branches shows it.
bool is_plain_ascii(std::string_view text) {
  unsigned char odd = text[0] == ' ' || text.back() == ' ';
  for (const char byte : text) {
    odd |= (static_cast<signed char>(byte) < ' ') | (byte == '@') | (byte == '&') | (byte == '<') |
           (byte == '#') | (byte == '[');
  }
  for (size_t at = 1; at < text.size(); ++at) odd |= ((text[at - 1] ^ ' ') | (text[at] ^ ' ')) == 0;
  return !odd;
}

bool has_marks(std::string_view text) {
  const auto is_control = [](unsigned char byte) { return byte < ' '; };
  return std::any_of(text.begin(), text.end(), is_control) ||
         std::any_of(kMarks.begin(), kMarks.end(),
                     [&](auto mark) { return text.find(mark) != text.npos; });
}

}  // namespace

Screen::Screen(std::string_view source, bool debris)
    : source_(source), debris_(debris), retokenizer_(source) {}

bool Screen::passes(std::string_view text) {
  if (text.empty() || text.size() > kMaxTokens) return false;
  if (!is_plain_ascii(text)) {
    if (!is_regular(text) || has_marks(text) || (text != source_ && has_unspaced(text)))
      return false;
  }
  if (debris_ && may_have_debris(source_, text)) return false;
  return !retokenizer_.may_have_drifted(text) || retokenizer_.restore(text) == text;
}

}  // namespace rerank
