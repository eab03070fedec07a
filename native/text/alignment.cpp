#include "text/alignment.h"

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "core/span.h"

namespace rerank {
namespace {

// Whole numbers, so that ties are exact. Any substitution beats a deletion plus an insertion, but
// two unrelated ones never beat keeping a word.
constexpr int kGapCost = 100, kCaseCost = 10, kAlikeCost = 70, kUnlikeCost = 180;
constexpr int kPunctuationCost = 110, kPunctuationForWordCost = 195;
constexpr size_t kLongestWord = 64, kUsualSpare = 1;
constexpr int kNever = 1 << 29;

// One word at a time, prepared to be compared with many by the bit-parallel subsequence algorithm.
class Pattern {
 public:
  void set(std::u32string_view word) {
    for (size_t at = 0; at < size_; ++at) ascii_[word_[at] % ascii_.size()] = 0;
    size_ = word.copy(word_.data(), word_.size());
    for (size_t at = 0; at < size_; ++at) {
      if (word_[at] < ascii_.size()) ascii_[word_[at]] |= uint64_t{1} << at;
    }
  }

  float similarity(std::u32string_view other) const {
    other = other.substr(0, word_.size());
    uint64_t unmatched = ~uint64_t{0};
    for (const char32_t c : other) {
      const uint64_t matches = unmatched & places(c);
      unmatched = (unmatched + matches) | (unmatched - matches);
    }
    size_t common = 0;
    for (uint64_t bits = ~unmatched; bits; bits &= bits - 1) ++common;
    return common == 0 ? 0.0f : 2.0f * common / (size_ + other.size());
  }

 private:
  uint64_t places(char32_t c) const {
    if (c < ascii_.size()) return ascii_[c];
    uint64_t found = 0;
    for (size_t at = 0; at < size_; ++at) found |= uint64_t{word_[at] == c} << at;
    return found;
  }

  std::array<char32_t, kLongestWord> word_{};
  size_t size_ = 0;
  std::array<uint64_t, 128> ascii_{};
};

// It keeps its memory between sentences: one per thread.
class Aligner {
 public:
  // Appends the operations from right to left.
  void align_backwards(Span<std::string_view> from, Span<std::string_view> to,
                       std::vector<Operation>& operations) {
    characters_.clear();
    read(from, from_);
    read(to, to_);
    const size_t gaps = std::max(from.size(), to.size()) - std::min(from.size(), to.size());
    // A path that strays further than `spare` has two more gaps for each step of that.
    const size_t spare = (fill_table(kUsualSpare) - gaps * kGapCost) / (2 * kGapCost);
    if (spare > kUsualSpare) fill_table(spare);
    for (size_t i = from.size(), j = to.size(); i > 0 || j > 0;) {
      const Operation operation = best_[i * (to.size() + 1) + j];
      operations.push_back(operation);
      i -= operation != Operation::kInsert;
      j -= operation != Operation::kDelete;
    }
  }

 private:
  struct Word {
    std::string_view text;
    size_t first, size;  // Of its lower case, in `characters_`.
    uint64_t hash;       // Of the same.
    bool punctuation;
  };

  std::u32string_view folded(const Word& word) const {
    return {characters_.data() + word.first, word.size};
  }

  void read(Span<std::string_view> tokens, std::vector<Word>& words) {
    words.clear();
    for (const std::string_view token : tokens) {
      Word word{token, characters_.size(), 0, 0, false};
      for (size_t at = 0; at < token.size(); ++word.size) {
        word.hash = word.hash * 0x9E3779B97F4A7C15 +
                    characters_.emplace_back(to_lower(next_character(token, at)));
      }
      const bool is_letter = word.size > 0 && characters_[word.first] - U'a' < 26;
      word.punctuation = !is_letter && is_punctuation(folded(word));
      words.push_back(word);
    }
  }

  int cost_of_unlike(const Word& from, const Word& to) {
    if (from.punctuation != to.punctuation) return kPunctuationForWordCost;
    if (from.punctuation) return kPunctuationCost;
    if (std::exchange(in_pattern_, &from) != &from) pattern_.set(folded(from));
    return kUnlikeCost -
           static_cast<int>((kUnlikeCost - kAlikeCost) * pattern_.similarity(folded(to)));
  }

  // Only for the paths that stay within `spare` of the diagonals between the two corners. Gives the
  // least cost of those.
  size_t fill_table(size_t spare) {
    const size_t below = spare + from_.size() - std::min(from_.size(), to_.size());
    const size_t beyond = spare + to_.size() - std::min(from_.size(), to_.size());
    const size_t width = to_.size() + 1;
    best_.assign((from_.size() + 1) * width, Operation::kInsert);
    above_.resize(width);
    row_.resize(width);
    in_pattern_ = nullptr;
    for (size_t j = 0; j < width; ++j) row_[j] = static_cast<int>(j) * kGapCost;
    for (size_t i = 1; i <= from_.size(); ++i) {
      above_.swap(row_);
      const size_t first = i > below ? i - below : 1, last = std::min(i + beyond, width - 1);
      row_[first - 1] = i > below ? kNever : above_[0] + kGapCost;
      if (i + beyond < width) above_[last] = kNever;
      Operation* const best = &best_[i * width];
      best[0] = Operation::kDelete;
      const Word& from = from_[i - 1];
      for (size_t j = first; j <= last; ++j) {
        const Word& to = to_[j - 1];
        const int deleted = above_[j] + kGapCost;
        const int by_gap = std::min(deleted, row_[j - 1] + kGapCost);
        // Away from the best path a gap beats the likest of words, so spellings need no comparing.
        int cost = kUnlikeCost;
        if (from.hash == to.hash && folded(from) == folded(to)) {
          cost = from.text == to.text ? 0 : kCaseCost;
        } else if (above_[j - 1] + kAlikeCost <= by_gap) {
          cost = cost_of_unlike(from, to);
        }
        const int across = above_[j - 1] + cost;
        row_[j] = std::min(across, by_gap);
        const Operation gap = by_gap == deleted ? Operation::kDelete : Operation::kInsert;
        best[j] = across > by_gap ? gap : cost == 0 ? Operation::kKeep : Operation::kSubstitute;
      }
    }
    return static_cast<size_t>(row_.back());
  }

  std::vector<char32_t> characters_;
  std::vector<Word> from_, to_;
  std::vector<Operation> best_;
  std::vector<int> above_, row_;
  Pattern pattern_;
  const Word* in_pattern_ = nullptr;
};

}  // namespace

float spelling_similarity(std::string_view a, std::string_view b) {
  char32_t characters[kLongestWord];
  const auto folded = [&](std::string_view word) {
    size_t size = 0;
    for (size_t at = 0; at < word.size() && size < kLongestWord;) {
      characters[size++] = to_lower(next_character(word, at));
    }
    return std::u32string_view(characters, size);
  };
  thread_local Pattern pattern;
  pattern.set(folded(a));
  return pattern.similarity(folded(b));
}

std::vector<Operation> align_tokens(const Tokens& source, const Tokens& hypothesis) {
  const size_t n = source.size(), m = hypothesis.size(), shorter = std::min(n, m);
  const auto same = [](std::string_view a, std::string_view b) {
    return a.size() == b.size() && (a.data() == b.data() || a == b);
  };
  size_t head = 0, tail = 0;
  while (head < shorter && same(source[head], hypothesis[head])) ++head;
  while (head + tail < shorter && same(source[n - 1 - tail], hypothesis[m - 1 - tail])) ++tail;

  std::vector<Operation> operations;
  operations.reserve(n + m - head - tail);
  operations.resize(tail, Operation::kKeep);
  thread_local const auto aligner = std::make_unique<Aligner>();  // Or each use would look for it.
  aligner->align_backwards(Span(source).slice(head, n - tail),
                           Span(hypothesis).slice(head, m - tail), operations);
  operations.insert(operations.end(), head, Operation::kKeep);
  std::reverse(operations.begin(), operations.end());
  return operations;
}

}  // namespace rerank
