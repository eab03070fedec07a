#include "text/alignment.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <string>

namespace rerank {
namespace {

// Whole numbers, so that ties are exact. Any substitution beats a deletion plus an insertion, but
// two unrelated ones never beat keeping a word.
constexpr int kGapCost = 100, kCaseCost = 10, kAlikeCost = 70, kUnlikeCost = 180;
constexpr int kPunctuationCost = 110, kPunctuationForWordCost = 195;

// One word, prepared to be compared with many by the bit-parallel subsequence algorithm.
class Pattern {
 public:
  explicit Pattern(std::u32string_view word) : word_(word.substr(0, 64)) {
    for (size_t at = 0; at < word_.size(); ++at) {
      if (word_[at] < ascii_.size()) ascii_[word_[at]] |= uint64_t{1} << at;
    }
  }

  float similarity(std::u32string_view other) const {
    other = other.substr(0, 64);
    uint64_t unmatched = ~uint64_t{0};
    for (const char32_t c : other) {
      const uint64_t matches = unmatched & places(c);
      unmatched = (unmatched + matches) | (unmatched - matches);
    }
    const size_t common = std::bitset<64>(~unmatched).count();
    return common == 0 ? 0.0f : 2.0f * common / (word_.size() + other.size());
  }

 private:
  uint64_t places(char32_t c) const {
    if (c < ascii_.size()) return ascii_[c];
    uint64_t found = 0;
    for (size_t at = 0; at < word_.size(); ++at) found |= uint64_t{word_[at] == c} << at;
    return found;
  }

  std::u32string_view word_;
  std::array<uint64_t, 128> ascii_{};
};

struct Word {
  explicit Word(std::string_view token)
      : text(token), folded(fold_case(token)), punctuation(is_punctuation(folded)) {}

  std::string_view text;
  std::u32string folded;
  bool punctuation;
};

int substitution_cost(const Word& from, const Pattern& pattern, const Word& to) {
  if (from.folded == to.folded) return from.text == to.text ? 0 : kCaseCost;
  if (from.punctuation != to.punctuation) return kPunctuationForWordCost;
  if (from.punctuation) return kPunctuationCost;
  return kUnlikeCost - static_cast<int>((kUnlikeCost - kAlikeCost) * pattern.similarity(to.folded));
}

// Appends the operations from right to left.
void align_backwards(const std::vector<Word>& from, const std::vector<Word>& to,
                     std::vector<Operation>& operations) {
  const size_t width = to.size() + 1;
  std::vector<Operation> best((from.size() + 1) * width, Operation::kInsert);
  std::vector<int> above(width), row(width);
  for (size_t j = 0; j < width; ++j) row[j] = static_cast<int>(j) * kGapCost;
  for (size_t i = 1; i <= from.size(); ++i) {
    above.swap(row);
    row[0] = above[0] + kGapCost;
    best[i * width] = Operation::kDelete;
    const Pattern pattern(from[i - 1].folded);
    for (size_t j = 1; j < width; ++j) {
      const int deleted = above[j] + kGapCost, by_gap = std::min(deleted, row[j - 1] + kGapCost);
      // Away from the best path a gap beats the likest of words, so spellings need no comparing.
      const bool hopeless =
          above[j - 1] + kAlikeCost > by_gap && from[i - 1].folded != to[j - 1].folded;
      const int cost = hopeless ? kUnlikeCost : substitution_cost(from[i - 1], pattern, to[j - 1]);
      const int across = above[j - 1] + cost;
      row[j] = std::min(across, by_gap);
      if (row[j] == across) {
        best[i * width + j] = cost == 0 ? Operation::kKeep : Operation::kSubstitute;
      } else if (row[j] == deleted) {
        best[i * width + j] = Operation::kDelete;
      }
    }
  }
  for (size_t i = from.size(), j = to.size(); i > 0 || j > 0;) {
    const Operation operation = best[i * width + j];
    operations.push_back(operation);
    i -= operation != Operation::kInsert;
    j -= operation != Operation::kDelete;
  }
}

}  // namespace

float spelling_similarity(std::u32string_view a, std::u32string_view b) {
  return Pattern(a).similarity(b);
}

std::vector<Operation> align_tokens(const Tokens& source, const Tokens& hypothesis) {
  const size_t n = source.size(), m = hypothesis.size(), shorter = std::min(n, m);
  size_t head = 0, tail = 0;
  while (head < shorter && source[head] == hypothesis[head]) ++head;
  while (head + tail < shorter && source[n - 1 - tail] == hypothesis[m - 1 - tail]) ++tail;

  std::vector<Operation> operations(tail, Operation::kKeep);
  align_backwards(std::vector<Word>(source.begin() + head, source.end() - tail),
                  std::vector<Word>(hypothesis.begin() + head, hypothesis.end() - tail),
                  operations);
  operations.insert(operations.end(), head, Operation::kKeep);
  std::reverse(operations.begin(), operations.end());
  return operations;
}

}  // namespace rerank
