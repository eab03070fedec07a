#include "text/tokens.h"

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "core/error.h"
#include "core/key_index.h"

namespace rerank {
namespace {

bool is_space(char32_t c) {
  if (c < 0x80) return c <= 0x20 && (c >= 0x1C || (c >= 0x09 && c <= 0x0D));
  return c == 0x85 || c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200A) || c == 0x2028 ||
         c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000;
}

void append_tokens(std::string_view sentence, Tokens& tokens) {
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

void check_length(const Tokens& tokens) {
  if (tokens.size() > kMaxTokens) {
    throw FormatError("a sentence has " + std::to_string(tokens.size()) +
                      " tokens, and the limit is " + std::to_string(kMaxTokens));
  }
}

}  // namespace

void split_tokens(std::string_view sentence, Tokens& tokens) {
  tokens.clear();
  append_tokens(sentence, tokens);
}

Tokens sentence_tokens(std::string_view sentence) {
  Tokens tokens;
  tokens.reserve(std::min(sentence.size() / 3 + 1, kMaxTokens));
  append_tokens(sentence, tokens);
  check_length(tokens);
  return tokens;
}

SharedEnds split_like(std::string_view source, const Tokens& source_tokens, std::string_view text,
                      Tokens& tokens) {
  const SharedEnds bytes = shared_ends(source, text);
  size_t head = 0, tail = 0;
  for (const std::string_view token : source_tokens) {
    const auto offset = static_cast<size_t>(token.data() - source.data());
    head += offset < bytes.head;
    tail += offset + bytes.tail >= source.size();
  }
  tokens.assign(source_tokens.begin(), source_tokens.begin() + head);
  append_tokens(bytes.between(text), tokens);
  tokens.insert(tokens.end(), source_tokens.end() - tail, source_tokens.end());
  check_length(tokens);
  return {head, tail};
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

SharedEnds shared_ends(std::string_view a, std::string_view b) {
  constexpr size_t kStep = 8;
  const size_t shorter = std::min(a.size(), b.size());
  const char *a_end = a.data() + a.size(), *b_end = b.data() + b.size();
  size_t head = 0, tail = 0;
  while (head + kStep <= shorter && !std::memcmp(&a[head], &b[head], kStep)) head += kStep;
  while (head < shorter && a[head] == b[head]) ++head;
  while (head > 0 && a[head - 1] != ' ') --head;
  while (head + tail + kStep <= shorter &&
         !std::memcmp(a_end - tail - kStep, b_end - tail - kStep, kStep)) {
    tail += kStep;
  }
  while (head + tail < shorter && a.rbegin()[tail] == b.rbegin()[tail]) ++tail;
  while (tail > 0 && a.rbegin()[tail - 1] != ' ') --tail;
  return {head, tail};
}

double word_overlap(std::string_view a, std::string_view b) {
  thread_local Tokens tokens;
  thread_local KeyIndex first, second;
  for (auto [text, seen] : {std::pair{a, &first}, std::pair{b, &second}}) {
    split_tokens(text, tokens);
    seen->clear();
    const bool by_character = has_unspaced(text);
    for (const std::string_view token : tokens) {
      if (!by_character || !has_unspaced(token)) {
        seen->insert(hash_text(token));
        continue;
      }
      for (size_t at = 0; at < token.size();) {
        const size_t start = at;
        next_character(token, at);
        seen->insert(hash_text(token.substr(start, at - start)));
      }
    }
  }
  size_t common = 0;
  for (uint32_t at = 0; at < first.size(); ++at) common += second.find(first.key(at)) != kNone;
  return common == 0 ? 0 : 2.0 * common / (first.size() + second.size());
}

bool are_alike(std::string_view a, std::string_view b) {
  constexpr ptrdiff_t kCharacters = 20;
  constexpr double kMostWords = 0.6;
  const auto begin_alike = [](auto first, auto last, auto other, auto other_last) {
    ptrdiff_t count = 0;
    for (; first != last && other != other_last && *first == *other; ++first, ++other) {
      if ((count += (*first & 0xC0) != 0x80) == kCharacters) return true;
    }
    return false;
  };
  return a == b || begin_alike(a.begin(), a.end(), b.begin(), b.end()) ||
         begin_alike(a.rbegin(), a.rend(), b.rbegin(), b.rend()) || word_overlap(a, b) > kMostWords;
}

std::string join_tokens(const Tokens& tokens, size_t from, size_t to) {
  size_t size = 0;
  for (size_t at = from; at < to; ++at) size += tokens[at].size() + (at > from);
  std::string text(size, ' ');
  for (size_t at = from, done = 0; at < to; ++at) done += tokens[at].copy(&text[done], size) + 1;
  return text;
}

std::u32string fold_case(const Tokens& tokens, size_t from, size_t to) {
  std::u32string folded;
  for (size_t at = from; at < to; ++at) folded += fold_case(tokens[at]);
  return folded;
}

}  // namespace rerank
