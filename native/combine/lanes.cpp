#include "combine/lanes.h"

#include <algorithm>

#include "text/alignment.h"

namespace rerank {

Lanes::Lanes(const std::vector<std::string>& texts) {
  std::vector<Tokens> sentences;
  for (const std::string& text : texts) {
    const Tokens tokens = sentence_tokens(text);
    const auto found = std::find(sentences.begin(), sentences.end(), tokens);
    lane_of_text_.push_back(found - sentences.begin());
    if (found != sentences.end()) continue;
    sentences.push_back(tokens);
    firsts_.push_back(static_cast<uint32_t>(words_.size()));
    words_.insert(words_.end(), tokens.begin(), tokens.end());
    words_.emplace_back();
  }
  links_.assign(words_.size() * size(), kNone);
  for (size_t a = 0; a < size(); ++a) {
    for (size_t b = a; b < size(); ++b) {
      // Equally good alignments are told apart by direction, which must not be that of the inputs.
      const auto [from, to] = sentences[a] < sentences[b] ? std::pair(a, b) : std::pair(b, a);
      align(from, sentences[from], to, sentences[to]);
    }
  }
}

void Lanes::align(size_t a, const Tokens& from, size_t b, const Tokens& to) {
  std::vector<Operation> operations = align_tokens(from, to);
  operations.push_back(Operation::kKeep);
  uint32_t i = firsts_[a], j = firsts_[b];
  for (const Operation operation : operations) {
    if (operation == Operation::kKeep || operation == Operation::kSubstitute) {
      links_[i * size() + b] = j;
      links_[j * size() + a] = i;
    }
    i += operation != Operation::kInsert;
    j += operation != Operation::kDelete;
  }
}

}  // namespace rerank
