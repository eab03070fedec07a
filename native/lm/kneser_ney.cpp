#include "lm/kneser_ney.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "core/interrupt.h"
#include "core/portable.h"

namespace rerank {
namespace {

// What smoothing needs to know of one order, beside its NgramLevel.
struct LevelCounts {
  explicit LevelCounts(const Spill& spill = {}) : adjusted(spill), extensions(spill) {}

  // For each kept n-gram: the number of distinct words before it, or its frequency if it is of the
  // highest order or starts a sentence.
  SpillVector<uint32_t> adjusted;
  // For each kept n-gram: the sum of the adjusted counts of its extensions, pruned ones included.
  SpillVector<uint32_t> extensions;
  std::array<uint64_t, 5> count_of_counts{};
};

// Walks the trie of the text depth first, by grouping the positions of each context by the word
// that follows. Pruned n-grams are counted on the way but never stored.
//
// The text is only read in order. Each pass copies out the windows around some of the words, each
// word's together, so that the walk stays within a small stretch of memory.
class Counter {
 public:
  Counter(const EncodedText& text, const std::vector<uint32_t>& prune, NgramTrie& trie)
      : text_(text),
        prune_(prune),
        levels_(trie.levels),
        width_(prune.size() + 1),
        counts_(prune.size(), LevelCounts(text.spill())),
        seen_in_(trie.vocabulary.size()),
        tally_(trie.vocabulary.size()) {}

  std::vector<LevelCounts> count(size_t memory) && {
    std::vector<uint32_t> firsts(seen_in_.size() + 1);
    for (const WordId word : text_.words) ++firsts[word + 1];
    std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
    const size_t most = memory / (width_ * sizeof(WordId) + 2 * sizeof(uint64_t));
    SpillVector<WordId> windows(std::min(most, text_.words.size()) * width_);
    for (WordId low = 0, high = 0; low < seen_in_.size(); low = high) {
      for (++high; high < seen_in_.size() && firsts[high + 1] - firsts[low] <= most;) ++high;
      const size_t size = firsts[high] - firsts[low];
      const Spill spill = size <= most ? Spill() : text_.spill();  // One word may be too frequent.
      if (size * width_ > windows.size() || spill != windows.get_allocator()) {
        windows = SpillVector<WordId>();
        windows = SpillVector<WordId>(std::max(size, most) * width_, 0, spill);
      }
      copy_windows(low, Span(firsts).slice(low, high + 1), windows.data());
      count_words(low, Span(firsts).slice(low, high + 1), windows.data(), spill);
    }
    for (size_t level = 0; level + 1 < levels_.size(); ++level) {
      levels_[level].first_child.push_back(levels_[level + 1].size());
    }
    return std::move(counts_);
  }

 private:
  // Those of word `low` and the words after it, whose windows are numbered from `firsts`.
  void copy_windows(WordId low, Span<uint32_t> firsts, WordId* windows) const {
    const Span<WordId> text = text_.words;
    const auto words = static_cast<WordId>(firsts.size() - 1);
    std::vector<uint32_t> next(firsts.begin(), firsts.end());
    std::array<uint32_t, 4096> found;
    for (size_t start = 0; start < text.size(); start += found.size()) {
      check_interrupt(start);
      size_t count = 0;
      for (size_t at = start; at < std::min(start + found.size(), text.size()); ++at) {
        found[count] = static_cast<uint32_t>(at);  // A branch here would often be mispredicted.
        count += text[at] - low < words;
      }
      for (const size_t at : Span(found.data(), count)) {
        WordId* const own = windows + (next[text[at] - low]++ - firsts[0]) * width_;
        fetch_early(own + width_);  // For this word's next window.
        own[0] = at > 0 ? text[at - 1] : 0;
        for (size_t n = 1; n < width_; ++n) own[n] = text[std::min(at + n, text.size()) - 1];
      }
    }
  }

  void count_words(WordId low, Span<uint32_t> firsts, const WordId* windows, const Spill& spill) {
    SpillVector<uint64_t> group(spill), spare(spill);
    for (WordId word = 0; word + 1 < firsts.size(); ++word) {
      windows_ = windows + (firsts[word] - firsts[0]) * width_;
      group.resize(firsts[word + 1] - firsts[word]);
      spare.resize(group.size());
      std::iota(group.begin(), group.end(), 0);
      visit(0, low + word, group.data(), group.data() + group.size(), spare.data());
    }
  }

  // Of the window in the low half: 0 is the word before the n-gram, and 1 its first.
  WordId word_at(uint64_t position, size_t offset) const {
    return windows_[low_half(position) * width_ + offset];
  }

  // Counts the n-gram that ends in `word` and starts in these windows (the low halves), and all
  // its extensions. Returns its adjusted count. `spare` has room for as many windows.
  uint32_t visit(size_t level, WordId word, uint64_t* first, uint64_t* last, uint64_t* spare) {
    check_interrupt(++visit_);
    const bool highest = level + 1 == levels_.size();
    const auto frequency = static_cast<uint32_t>(last - first);
    uint32_t adjusted = frequency;
    if (word == kSentenceStart) {
      adjusted = 0;  // It is a context, but never predicted.
    } else if (!highest && frequency > 1 && word_at(*first, 1) != kSentenceStart) {
      adjusted = distinct_words_before(first, last);
    }
    LevelCounts& counts = counts_[level];
    if (adjusted < counts.count_of_counts.size()) ++counts.count_of_counts[adjusted];

    const bool kept = level == 0 || frequency > prune_[level];
    if (kept) {
      levels_[level].word.push_back(word);
      counts.adjusted.push_back(adjusted);
    }
    if (highest) return adjusted;
    if (kept) levels_[level].first_child.push_back(levels_[level + 1].size());
    const uint32_t extensions =
        word == kSentenceEnd ? 0 : visit_extensions(level + 1, first, last, spare);
    if (kept) counts.extensions.push_back(extensions);
    return adjusted;
  }

  uint32_t visit_extensions(size_t level, uint64_t* first, uint64_t* last, uint64_t* spare) {
    for (uint64_t* at = first; at != last; ++at) {
      *at = pack(word_at(*at, level + 1), low_half(*at));
    }
    const size_t size = last - first;
    const size_t grouped = group_by_word(first, last, spare, prune_[level] > 0);
    for (size_t at = 0; at < size - grouped; ++at) count_lone(level, first[at]);
    auto total = static_cast<uint32_t>(size - grouped);
    for (uint64_t *from = spare, *const end = spare + grouped; from != end;) {
      const WordId word = high_half(*from);
      uint64_t* to = from + 1;
      while (to != end && high_half(*to) == word) ++to;
      total += visit(level, word, from, to, first);
      from = to;
    }
    return total;
  }

  // A counting sort by the high halves, into `sorted`. Returns how many went there. With
  // `without_lone`, those whose word occurs once are moved to `first` and on instead.
  size_t group_by_word(uint64_t* first, uint64_t* last, uint64_t* sorted, bool without_lone) {
    if (distinct_.size() <= static_cast<size_t>(last - first)) {
      distinct_.resize(std::min<size_t>(last - first, tally_.size()) + 1);
    }
    size_t words = 0;
    for (const uint64_t* at = first; at != last; ++at) {
      distinct_[words] = high_half(*at);
      words += tally_[high_half(*at)]++ == without_lone;
    }
    std::sort(distinct_.begin(), distinct_.begin() + words);
    // From here on, a tally is 1 for a lone word, and otherwise 2 more than its next place.
    uint32_t size = 0;
    for (const WordId word : Span(distinct_.data(), words)) {
      size += std::exchange(tally_[word], size + 2);
    }
    uint64_t* lone = first;
    for (const uint64_t* at = first; at != last; ++at) {
      uint32_t& tally = tally_[high_half(*at)];
      const bool alone = tally == 1;
      *(alone ? lone : sorted + (tally - 2)) = *at;
      lone += alone;
      tally = alone ? 0 : tally + 1;
    }
    for (const WordId word : Span(distinct_.data(), words)) tally_[word] = 0;
    return size;
  }

  // An n-gram that occurs once and is pruned, as most are. So are all its extensions.
  void count_lone(size_t level, uint64_t position) {
    do {
      ++counts_[level].count_of_counts[1];
    } while (word_at(position, ++level) != kSentenceEnd && level < levels_.size());
  }

  uint32_t distinct_words_before(const uint64_t* first, const uint64_t* last) {
    uint32_t distinct = 0;
    for (; first != last; ++first) {
      distinct += std::exchange(seen_in_[word_at(*first, 0)], visit_) != visit_;
    }
    return distinct;
  }

  const EncodedText& text_;
  const std::vector<uint32_t>& prune_;
  std::vector<NgramLevel>& levels_;
  size_t width_;
  const WordId* windows_ = nullptr;  // Of the word at hand.
  std::vector<LevelCounts> counts_;
  std::vector<uint64_t> seen_in_;  // For each word, the last visit that it came before.
  uint64_t visit_ = 0;
  std::vector<uint32_t> tally_;  // For each word. All are 0 between calls of `group_by_word`.
  std::vector<WordId> distinct_;
};

using Discounts = std::array<double, 4>;  // For adjusted counts of 0, 1, 2 and more.
constexpr Discounts kFallbackDiscounts{0, 0.5, 1, 1.5};

std::optional<Discounts> estimate_discounts(const std::array<uint64_t, 5>& n) {
  if (n[1] == 0 || n[2] == 0 || n[3] == 0) return std::nullopt;
  const double y = n[1] / (n[1] + 2.0 * n[2]);
  Discounts discounts{};
  for (size_t count = 1; count <= 3; ++count) {
    discounts[count] = count - (count + 1) * y * n[count + 1] / n[count];
    if (discounts[count] <= 0) return std::nullopt;
  }
  return discounts;
}

// Turns counts into probabilities, lowest order first. `log_prob` holds plain probabilities until
// the next order has been interpolated with them.
class Smoother {
 public:
  Smoother(NgramTrie& trie, std::vector<LevelCounts> counts)
      : trie_(trie), counts_(std::move(counts)) {}

  std::vector<size_t> smooth() && {
    std::vector<size_t> fallback_orders;
    for (size_t level = 0; level < trie_.levels.size(); ++level) {
      const auto estimated = estimate_discounts(counts_[level].count_of_counts);
      if (!estimated) fallback_orders.push_back(level + 1);
      discounts_ = estimated.value_or(kFallbackDiscounts);
      trie_.levels[level].log_prob.resize(trie_.levels[level].size());
      level == 0 ? smooth_unigrams() : smooth_level(level);
    }
    for (NgramLevel& level : trie_.levels) {
      for (float& value : level.log_prob) value = std::log10(value);
    }
    trie_.levels[0].log_prob[kSentenceStart] = 0;
    return fallback_orders;
  }

 private:
  double discounted(uint32_t count) const { return count - discounts_[std::min(count, 3u)]; }

  // Sets the probabilities of n-grams [first, last), which share a context. Returns the weight of
  // the lower order.
  template <class Lower>
  double interpolate(size_t level, uint32_t first, uint32_t last, double total, Lower lower) {
    const Span<uint32_t> adjusted = counts_[level].adjusted;
    double left = total;
    for (uint32_t at = first; at < last; ++at) left -= discounted(adjusted[at]);
    for (uint32_t at = first; at < last; ++at) {
      trie_.levels[level].log_prob[at] =
          static_cast<float>((discounted(adjusted[at]) + left * lower(at)) / total);
    }
    return left / total;
  }

  void smooth_unigrams() {
    const Span<uint32_t> adjusted = counts_[0].adjusted;
    const double uniform = 1.0 / (adjusted.size() - 1);  // Every word but the start symbol.
    interpolate(0, 0, trie_.levels[0].size(),
                std::accumulate(adjusted.begin(), adjusted.end(), 0.0),
                [&](uint32_t) { return uniform; });
  }

  void smooth_level(size_t level) {
    NgramLevel& contexts = trie_.levels[level - 1];
    const NgramLevel& ngrams = trie_.levels[level];
    SpillVector<uint32_t> suffixes(ngrams.size(), 0, ngrams.word.get_allocator());
    contexts.backoff.resize(contexts.size());
    for (uint32_t context = 0; context < contexts.size(); ++context) {
      check_interrupt(context);
      const uint32_t* range = &contexts.first_child[context];
      if (range[0] == range[1]) continue;
      // A suffix is at least as frequent as its n-gram, so it was kept too.
      const auto lower = [&](uint32_t at) {
        const WordId word = ngrams.word[at];
        suffixes[at] = level == 1 ? word : trie_.child(level - 2, suffixes_[context], word);
        return contexts.log_prob[suffixes[at]];
      };
      const double total = counts_[level - 1].extensions[context];
      contexts.backoff[context] =
          static_cast<float>(std::log10(interpolate(level, range[0], range[1], total, lower)));
    }
    suffixes_ = std::move(suffixes);
    counts_[level - 1] = LevelCounts();
  }

  NgramTrie& trie_;
  std::vector<LevelCounts> counts_;
  Discounts discounts_{};
  SpillVector<uint32_t> suffixes_;  // For the last level done, each n-gram without its first word.
};

}  // namespace

Estimate estimate_kneser_ney(const EncodedText& text, const std::vector<uint32_t>& prune,
                             size_t memory) {
  if (prune.empty() || prune.size() > kMaxOrder || prune[0] != 0 ||
      !std::is_sorted(prune.begin(), prune.end())) {
    throw std::invalid_argument("bad order or pruning thresholds");
  }
  if (text.vocabulary.size() == kReservedWords) {
    throw FormatError("there are no words to learn from");
  }
  Estimate result{{text.vocabulary, std::vector(prune.size(), NgramLevel(text.spill()))}, {}};
  std::vector<LevelCounts> counts = Counter(text, prune, result.trie).count(memory);
  result.fallback_orders = Smoother(result.trie, std::move(counts)).smooth();
  return result;
}

}  // namespace rerank
