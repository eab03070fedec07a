#include "text/atoms.h"

#include <algorithm>

namespace rerank {
namespace {

std::string_view plain_mark(std::string_view mark) {
  for (const std::string_view quote : {"‘", "’", "‚", "`", "´"}) {
    if (mark == quote) return "'";
  }
  for (const std::string_view quote : {"“", "”", "„", "``", "''"}) {
    if (mark == quote) return "\"";
  }
  return mark;
}

// Where a word that Penn Treebank conventions cut in two is cut, or 0.
size_t inner_cut(std::string_view word, std::string_view after) {
  if (word == "cannot" || word == "Cannot") return 3;
  if (word.size() < 2 || (word.back() != 'n' && word.back() != 'N')) return 0;
  for (const std::string_view ending : {"'t", "’t", "'T", "’T"}) {
    if (after.substr(0, ending.size()) == ending) return word.size() - 1;
  }
  return 0;
}

}  // namespace

void split_atoms(std::string_view token, Atoms& atoms, bool cut_n) {
  size_t done = 0;
  const auto add = [&](size_t end, bool mark) {
    if (end == done) return;
    const std::string_view text = token.substr(done, end - done);
    atoms.push_back({text, mark ? plain_mark(text) : text, mark, done > 0});
    done = end;
  };
  const auto add_word = [&](size_t end) {
    const std::string_view after = end == token.size() && cut_n ? "'t" : token.substr(end);
    add(done + inner_cut(token.substr(done, end - done), after), false);
    add(end, false);
  };
  for (size_t at = 0; at < token.size();) {
    const size_t start = at;
    const char32_t c = next_character(token, at);
    if (!is_punctuation({&c, 1})) continue;
    if ((c == '`' || c == '\'') && at < token.size() && token[at] == token[start]) ++at;
    add_word(start);
    add(at, true);
  }
  add_word(token.size());
}

Atoms split_atoms(const Tokens& tokens) {
  Atoms atoms;
  atoms.reserve(tokens.size() + 8);
  const auto is = [&](size_t at, std::string_view plain, std::string_view curly) {
    return at < tokens.size() && (tokens[at] == plain || tokens[at] == curly);
  };
  for (size_t at = 0; at < tokens.size(); ++at) {
    // Moses writes "don 't", and subword models "don ' t".
    split_atoms(tokens[at], atoms,
                is(at + 1, "'t", "’t") || (is(at + 1, "'", "’") && is(at + 2, "t", "t")));
  }
  return atoms;
}

}  // namespace rerank
