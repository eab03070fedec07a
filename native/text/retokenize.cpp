#include "text/retokenize.h"

#include <algorithm>

#include "core/key_index.h"
#include "text/alignment.h"
#include "text/tokenizer.h"

namespace rerank {
namespace {

// Alignment is quadratic, and a token can be any number of marks.
constexpr size_t kMaxAtoms = kMaxTokens;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool mixes_digits(std::string_view word) {
  return std::any_of(word.begin(), word.end(), is_digit) &&
         !std::all_of(word.begin(), word.end(), is_digit);
}

// Whether a tokeniser, and not the writer, may have put the space before this word of the source.
// Some cut "O2", and some take "end.Král" for an address, which ends before the "á".
bool is_tokenisers_cut(const Atoms& source, size_t at) {
  const Atom &left = source[at - 1], &right = source[at];
  if (left.mark || right.mark || right.glued) return false;
  if (is_digit(left.text.back()) == is_digit(right.text[0])) {
    return left.glued && source[at - 2].text == "." && static_cast<uint8_t>(right.text[0]) >= 0x80;
  }
  for (const std::string_view ending : {"st", "nd", "rd", "th", "s", "am", "pm"}) {
    if (right.text == ending) return false;
  }
  return true;
}

// Cuts each word that is several of the source's, where only a tokeniser parted those.
void cut_as_source(const Atoms& source, Atoms& atoms) {
  for (size_t cut = 1; cut < source.size(); ++cut) {
    if (!is_tokenisers_cut(source, cut)) continue;
    const std::string_view left = source[cut - 1].text, right = source[cut].text;
    for (size_t at = 0; at < atoms.size(); ++at) {
      const std::string_view word = atoms[at].text;
      if (word.size() != left.size() + right.size() || word.substr(0, left.size()) != left ||
          word.substr(left.size()) != right) {
        continue;
      }
      const bool is_mended = atoms[at].glued != source[cut - 1].glued && source[cut - 1].glued;
      const auto is_word = [&](const Atom& own) { return own.text == word; };
      if (is_mended || std::any_of(source.begin(), source.end(), is_word)) continue;
      atoms[at].text = atoms[at].plain = left;
      atoms.insert(atoms.begin() + at + 1, {right, right, false, false});
      break;
    }
  }
}

// Whether the token is neither a plain word nor a plain mark.
bool can_drift(std::string_view token) {
  const auto is_letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
  if (std::all_of(token.begin(), token.end(), is_letter)) return token.substr(1) == "annot";
  thread_local Atoms atoms;
  atoms.clear();
  split_atoms(token, atoms);
  return atoms.size() > 1 || atoms[0].plain != token || mixes_digits(token);
}

bool any_can_drift(std::string_view text) {
  const auto is_plain = [](char c) { return c == ' ' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); };
  if (std::all_of(text.begin(), text.end(), is_plain)) return text.find("annot") != text.npos;
  thread_local Tokens tokens;
  split_tokens(text, tokens);
  return std::any_of(tokens.begin(), tokens.end(), can_drift);
}

Tokens plain_of(const Atoms& atoms) {
  Tokens plain;
  plain.reserve(atoms.size());
  for (const Atom& atom : atoms) plain.push_back(atom.plain);
  return plain;
}

// For each atom of the hypothesis, the source's atom that it keeps, or the word that it replaces.
std::vector<uint32_t> find_origins(const Atoms& source, const Tokens& plain, const Atoms& atoms) {
  std::vector<uint32_t> origins;
  uint32_t i = 0;
  for (const Operation operation : align_tokens(plain, plain_of(atoms))) {
    if (operation != Operation::kDelete) {
      const bool word_for_word =
          operation == Operation::kSubstitute && !source[i].mark && !atoms[origins.size()].mark;
      origins.push_back(operation == Operation::kKeep || word_for_word ? i : kNone);
    }
    i += operation != Operation::kInsert;
  }
  return origins;
}

// Whether the gap between two atoms should be as it is between the two that they come from.
bool inherits_gap(const Atom& left, const Atom& right, const Atom& old_left,
                  const Atom& old_right) {
  const bool same_left = left.plain == old_left.plain, same_right = right.plain == old_right.plain;
  if (!left.mark && !right.mark) {  // Only "do n't" and "can not" are a matter of tokenisation.
    return same_right && (right.glued || old_right.glued) && (same_left || right.text != "not");
  }
  // Any word can take a place in a compound, but "'s" must not become "'daily".
  if ((same_left && same_right) || left.plain == "-" || right.plain == "-") return true;
  const Atom &word = same_left ? right : left, &old_word = same_left ? old_right : old_left;
  return spelling_similarity(word.text, old_word.text) >= 0.6;
}

}  // namespace

bool Retokenizer::may_have_drifted(std::string_view hypothesis) const {
  if (source_ == hypothesis) return false;
  const SharedEnds ends = shared_ends(source_, hypothesis);
  return any_can_drift(ends.between(source_)) || any_can_drift(ends.between(hypothesis));
}

void Retokenizer::study_source() {
  atoms_ = split_atoms(sentence_tokens(source_));
  plain_ = plain_of(atoms_);
  for (size_t at = 0; at < atoms_.size(); ++at) {
    if (atoms_[at].glued && starts_clitic(atoms_, at)) splits_clitics_ = false;
    if (atoms_[at].plain != atoms_[at].text) has_styled_quotes_ = true;
  }
}

std::vector<bool> Retokenizer::place_spaces(const Atoms& atoms,
                                            const std::vector<uint32_t>& origins) const {
  std::vector<bool> starts = token_starts(atoms, {false, splits_clitics_, true});
  // Whether this is the mark of a "home.then" that the hypothesis has made "home. Then".
  const auto mends = [&](size_t at) {
    const uint32_t origin = origins[at];
    if (origin == kNone || origin + 1 >= atoms_.size() || at + 1 >= atoms.size()) return false;
    const char mark = atoms[at].text[0], next = atoms[at + 1].text[0];
    if (!atoms_[origin + 1].glued || atoms[at + 1].glued || is_digit(next)) return false;
    if (mark != '.') return std::string_view(",:;!?").find(mark) != std::string_view::npos;
    return at > 0 && atoms[at - 1].text.size() > 1 && starts_with_capital(atoms[at + 1].text);
  };
  std::vector<size_t> doubtful;
  bool detokenised = atoms.back().glued && atoms.back().mark && starts.back();
  for (size_t at = 1; at < atoms.size(); ++at) {
    const uint32_t origin = origins[at];
    const bool new_clitic =
        origin != kNone && starts_clitic(atoms, at) && !starts_clitic(atoms_, origin);
    if (origin != kNone && origin > 0 && origins[at - 1] == origin - 1 &&
        !(new_clitic && atoms_[origin].glued) &&
        inherits_gap(atoms[at - 1], atoms[at], atoms_[origin - 1], atoms_[origin])) {
      starts[at] = !atoms_[origin].glued || mends(at - 1) || mends(at);
      detokenised = detokenised || (atoms[at].glued && !atoms_[origin].glued);
    } else if (atoms[at].glued && at + 1 < atoms.size() &&
               (atoms[at].plain == "." || atoms[at].plain == "-")) {
      doubtful.push_back(at);
    }
  }
  // In text that is otherwise tokenised, a new "usw." or "20." is meant to be one token.
  for (const size_t at : doubtful) {
    const bool ends_sentence = atoms[at].plain == "." && origins[at + 1] != kNone &&
                               atoms[at + 1].text != atoms_[origins[at + 1]].text &&
                               starts_with_capital(atoms[at + 1].text);
    starts[at] = starts[at] && (detokenised || ends_sentence || mends(at));
  }
  return starts;
}

std::string Retokenizer::restore(std::string_view hypothesis) {
  Tokens tokens;
  split_tokens(hypothesis, tokens);
  Atoms atoms = may_have_drifted(hypothesis) ? split_atoms(tokens) : Atoms();
  if (!atoms.empty() && atoms_.empty()) study_source();
  if (atoms.empty() || std::max(atoms.size(), atoms_.size()) > kMaxAtoms) {
    return join_tokens(tokens, 0, tokens.size());
  }

  for (size_t at = 1; at + 2 < atoms.size(); ++at) {
    if (atoms[at].glued && atoms[at].text == "n" && atoms[at + 1].plain == "'" &&
        atoms[at + 2].text == "t") {
      atoms[at + 1].glued = atoms[at + 2].glued = true;
    }
  }
  cut_as_source(atoms_, atoms);
  const bool keeps_quotes = has_styled_quotes_ || hypothesis.find("„") != std::string_view::npos;
  const std::vector<uint32_t> origins = find_origins(atoms_, plain_, atoms);
  const std::vector<bool> starts = place_spaces(atoms, origins);
  // Where quotations open low, one that opened high was an error, and not another style.
  const auto turns_quote = [&](size_t at) {
    return atoms[at].text == "„" && origins[at] != kNone && atoms_[origins[at]].text == "“";
  };
  std::string text;
  text.reserve(hypothesis.size() + 16);
  for (size_t at = 0; at < atoms.size(); ++at) {
    const uint32_t origin = origins[at];
    if (at > 0 && (starts[at] || turns_quote(at) || turns_quote(at - 1))) text += ' ';
    if (origin != kNone && atoms_[origin].plain == atoms[at].plain && !turns_quote(at)) {
      text += atoms_[origin].text;
    } else {
      text += keeps_quotes ? atoms[at].text : atoms[at].plain;
    }
  }
  return text;
}

}  // namespace rerank
