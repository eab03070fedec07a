#include "features/adaptive_lm.h"

#include <array>
#include <cmath>

#include "core/interrupt.h"
#include "core/key_index.h"
#include "core/scratch_index.h"

namespace rerank {
namespace {

// A word with the five before it. Most of a list's windows are in several of its hypotheses.
struct Window {
  // The numbers of the n-grams that end here, from one word to six.
  std::array<uint32_t, kAdaptiveOrders + 1> ngrams;
  uint32_t before;  // A window that it follows, which has its histories.
  uint32_t count;
  std::array<double, kAdaptiveOrders> log_probs;
};

class ListModel {
 public:
  // The windows of its words and of its end are appended to `found`.
  void add(Span<WordId> words, std::vector<uint32_t>& found) {
    uint32_t window = 0;
    ++windows_[0].count;
    for (const WordId word : words) found.push_back(window = follow(window, word));
    found.push_back(follow(window, kNone));
  }

  void clear() {
    by_words_.clear(64);
    ngrams_.clear(256);
    windows_.assign(1, {});
    for (uint32_t& padding : windows_[0].ngrams) padding = number(kNone - 1, ngrams_.size());
  }

  void estimate() {
    counts_.assign(ngrams_.size(), 0);
    for (const Window& window : windows_) {
      for (const uint32_t ngram : window.ngrams) counts_[ngram] += window.count;
    }
    for (Window& window : windows_) {
      for (size_t order = 0; order < kAdaptiveOrders; ++order) {
        const double ngram = counts_[window.ngrams[order + 1]];
        const double history = counts_[windows_[window.before].ngrams[order]];
        window.log_probs[order] = ngram < history ? std::log(ngram / history) : 0;
      }
    }
  }

  const Window& operator[](uint32_t window) const { return windows_[window]; }

 private:
  uint32_t number(uint32_t history, WordId word) {
    return ngrams_.insert(pack(history, word)).first;
  }

  uint32_t follow(uint32_t before, WordId word) {
    const auto [index, added] =
        by_words_.insert(pack(windows_[before].ngrams[kAdaptiveOrders - 1], word));
    if (added) {
      Window window{{number(kNone, word)}, before, 0, {}};
      for (size_t order = 0; order < kAdaptiveOrders; ++order) {
        window.ngrams[order + 1] = number(windows_[before].ngrams[order], word);
      }
      windows_.push_back(window);
    }
    ++windows_[index + 1].count;
    return index + 1;
  }

  ScratchIndex by_words_, ngrams_;
  std::vector<Window> windows_;  // The first is the padding before a sentence.
  std::vector<uint32_t> counts_;
};

}  // namespace

std::vector<double> score_adaptively(const ListColumns& lists) {
  std::vector<double> scores(lists.rows() * kAdaptiveOrders);
  ListModel model;
  std::vector<uint32_t> windows;
  for (size_t list = 0; list < lists.lists(); ++list) {
    check_interrupt(list);
    const size_t first = lists.first_row(list), last = lists.first_row(list + 1);
    model.clear();
    windows.clear();
    for (size_t row = first; row < last; ++row) model.add(lists.row(list, row).words, windows);
    model.estimate();
    const uint32_t* next = windows.data();
    for (size_t row = first; row < last; ++row) {
      const size_t length = lists.row(list, row).words.size() + 1;
      std::array<double, kAdaptiveOrders> means{};
      for (size_t at = 0; at < length; ++at) {
        const Window& window = model[*next++];
        for (size_t n = 0; n < kAdaptiveOrders; ++n) means[n] += window.log_probs[n] / length;
      }
      std::copy(means.begin(), means.end(), &scores[row * kAdaptiveOrders]);
    }
  }
  return scores;
}

}  // namespace rerank
