#include "lm/exchange.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/interrupt.h"

namespace rerank {
namespace {

constexpr uint32_t kMostWords = 60'000;
// The number of words that each pass moves. The frequent words settle before the others join them.
constexpr uint32_t kPasses[] = {2'000,  2'000,  2'000,  2'000,      2'000,
                                10'000, 10'000, 10'000, kMostWords, kMostWords};

struct Count {
  uint32_t id;
  uint32_t times;
};

// Words are numbered by frequency. After them comes one number for all other words, and one for the
// boundary of a sentence.
struct Bigrams {
  explicit Bigrams(const EncodedText& text) {
    std::vector<uint32_t> frequency(text.vocabulary.size());
    for (const WordId word : text.words) ++frequency[word];
    for (WordId word = kReservedWords; word < frequency.size(); ++word) words.push_back(word);
    std::stable_sort(words.begin(), words.end(),
                     [&](WordId a, WordId b) { return frequency[a] > frequency[b]; });
    words.resize(std::min<size_t>(words.size(), kMostWords));

    const auto size = static_cast<uint32_t>(words.size());
    std::vector<uint32_t> number(frequency.size(), size);
    number[kSentenceStart] = number[kSentenceEnd] = size + 1;
    for (uint32_t at = 0; at < size; ++at) number[words[at]] = at;
    // The words that follow each, which end up at next[ends[word - 1]] and on.
    std::vector<uint32_t> ends(size + 3);
    for (WordId word = 0; word < frequency.size(); ++word) {
      if (word != kSentenceEnd) ends[number[word] + 1] += frequency[word];
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    SpillVector<uint16_t> next(ends.back(), 0, text.spill());
    for (size_t at = 1; at < text.words.size(); ++at) {
      check_interrupt(at);
      if (text.words[at] == kSentenceStart) continue;
      next[ends[number[text.words[at - 1]]]++] = static_cast<uint16_t>(number[text.words[at]]);
    }
    after.resize(size + 2);
    before.resize(size + 2);
    std::vector<uint32_t> times(size + 2);
    for (uint32_t first = 0; first < size + 2; ++first) {
      check_interrupt();
      const auto seconds = Span(next).slice(first ? ends[first - 1] : 0, ends[first]);
      for (const uint32_t second : seconds) ++times[second];
      for (const uint32_t second : seconds) {
        if (times[second] == 0) continue;
        after[first].push_back({second, times[second]});
        before[second].push_back({first, std::exchange(times[second], 0)});
      }
    }
  }

  std::vector<WordId> words;
  std::vector<std::vector<Count>> after, before;
};

// The log likelihood is a constant, plus n log n over pairs of classes, less twice n log n over
// classes. Two more classes hold the words that have not been placed, and the boundary.
class Exchange {
 public:
  Exchange(const Bigrams& bigrams, ClassId count)
      : bigrams_(bigrams),
        count_(count),
        width_(count + 2u),
        classes_(bigrams.after.size(), count),
        by_first_(width_ * width_),
        by_second_(width_ * width_),
        sizes_(width_),
        small_(1 << 16) {
    for (size_t n = 1; n < small_.size(); ++n) small_[n] = n * std::log(static_cast<double>(n));
    classes_.back() = count + 1u;
    for (uint32_t first = 0; first < classes_.size(); ++first) {
      gather(kNone, bigrams.after[first], after_);
      for (const auto [second, times] : after_.found) {
        add_pair(classes_[first], second, times);
        sizes_[classes_[first]] += times;
      }
    }
  }

  ClassId class_of(uint32_t word) const { return static_cast<ClassId>(classes_[word]); }

  void move(uint32_t word) {
    check_interrupt();
    gather(word, bigrams_.after[word], after_);
    gather(word, bigrams_.before[word], before_);
    frequency_ = repeats_ = 0;
    for (const auto [other, times] : bigrams_.after[word]) {
      frequency_ += times;
      if (other == word) repeats_ = times;
    }
    place(classes_[word], -1);
    classes_[word] = best_class();
    place(classes_[word], 1);
  }

 private:
  struct Neighbours {
    std::vector<uint32_t> by_class;
    std::vector<Count> found;
  };

  // The counts of pairs of classes, and what one more of each would gain, which is asked most.
  struct Pairs {
    explicit Pairs(size_t size) : times(size), growths(size) {}
    std::vector<int64_t> times;
    std::vector<double> growths;
  };

  double n_log_n(int64_t n) const {
    return static_cast<size_t>(n) < small_.size() ? small_[n]
                                                  : n * std::log(static_cast<double>(n));
  }
  double growth(int64_t n, int64_t more) const { return n_log_n(n + more) - n_log_n(n); }

  void add_pair(uint32_t first, uint32_t second, int64_t times) {
    const size_t at = first * width_ + second, mirrored = second * width_ + first;
    by_second_.times[mirrored] = by_first_.times[at] += times;
    by_second_.growths[mirrored] = by_first_.growths[at] = growth(by_first_.times[at], 1);
  }

  void gather(uint32_t word, const std::vector<Count>& others, Neighbours& neighbours) const {
    neighbours.by_class.assign(width_, 0);
    neighbours.found.clear();
    for (const auto [other, times] : others) {
      if (other != word) neighbours.by_class[classes_[other]] += times;
    }
    for (uint32_t id = 0; id < width_; ++id) {
      if (neighbours.by_class[id] > 0) neighbours.found.push_back({id, neighbours.by_class[id]});
    }
  }

  void place(uint32_t id, int64_t sign) {
    for (const auto [other, times] : after_.found) add_pair(id, other, sign * times);
    for (const auto [other, times] : before_.found) add_pair(other, id, sign * times);
    add_pair(id, id, sign * repeats_);
    sizes_[id] += sign * frequency_;
  }

  uint32_t best_class() {
    gains_.assign(count_, 0);
    const auto add_gains = [&](const Neighbours& neighbours, const Pairs& pairs) {
      for (const auto [other, times] : neighbours.found) {
        if (times == 1) {
          const double* row = &pairs.growths[other * width_];
          for (size_t id = 0; id < count_; ++id) gains_[id] += row[id];
        } else {
          const int64_t* row = &pairs.times[other * width_];
          for (size_t id = 0; id < count_; ++id) gains_[id] += growth(row[id], times);
        }
      }
    };
    add_gains(after_, by_second_);
    add_gains(before_, by_first_);
    for (uint32_t id = 0; id < count_; ++id) {
      // The pair of a class with itself grows from both sides at once.
      const int64_t own = by_first_.times[id * width_ + id];
      const int64_t after = after_.by_class[id], before = before_.by_class[id];
      gains_[id] += growth(own, after + before + repeats_) - growth(own, after) -
                    growth(own, before) - 2 * growth(sizes_[id], frequency_);
    }
    return static_cast<uint32_t>(std::max_element(gains_.begin(), gains_.end()) - gains_.begin());
  }

  const Bigrams& bigrams_;
  uint32_t count_, width_;
  std::vector<uint32_t> classes_;
  Pairs by_first_, by_second_;
  std::vector<int64_t> sizes_;
  std::vector<double> small_;  // n log n.

  // The word being moved.
  Neighbours after_, before_;
  int64_t frequency_ = 0, repeats_ = 0;
  std::vector<double> gains_;
};

}  // namespace

Bytes induce_classes(const EncodedText& text, ClassId count) {
  if (count == 0) throw std::invalid_argument("there must be at least one class");
  const Bigrams bigrams(text);
  if (bigrams.words.empty()) throw FormatError("there are no words to learn from");
  Exchange exchange(bigrams, count);
  const auto size = static_cast<uint32_t>(bigrams.words.size());
  for (const uint32_t limit : kPasses) {
    for (uint32_t word = 0; word < std::min(limit, size); ++word) exchange.move(word);
  }
  std::vector<std::pair<std::string_view, ClassId>> listed;
  for (uint32_t word = 0; word < size; ++word) {
    listed.emplace_back(text.vocabulary.view().word(bigrams.words[word]), exchange.class_of(word));
  }
  return WordClasses::compile(listed);
}

}  // namespace rerank
