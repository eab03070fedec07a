#include "features/adaptive_lm.h"

#include <cmath>

#include "core/key_index.h"
#include "text/tokens.h"

namespace rerank {

void score_adaptively(const std::vector<std::string>& hypotheses, std::vector<double>& scores) {
  constexpr size_t kPadding = kLeastAdaptiveOrder + kAdaptiveOrders - 2;
  thread_local KeyIndex keys;
  keys.clear();
  std::vector<uint32_t> counts, seen;  // `seen` has each n-gram's key, and then its history's.
  const auto count = [&](uint64_t key) {
    const auto [index, added] = keys.insert(key);
    if (added) counts.push_back(0);
    ++counts[seen.emplace_back(index)];
  };
  Tokens tokens;
  std::vector<uint64_t> words;
  std::vector<size_t> lengths;
  for (const std::string& text : hypotheses) {
    split_tokens(text, tokens);
    words.assign(kPadding, 0);
    for (const std::string_view token : tokens) words.push_back(hash_text(token));
    words.push_back(1);
    lengths.push_back(tokens.size() + 1);
    for (size_t at = kPadding; at < words.size(); ++at) {
      uint64_t history = 0;
      for (size_t back = 1; back <= kAdaptiveOrders; ++back) {
        history = extend_hash(history, words[at - back]);
        count(extend_hash(~history, words[at]));
        count(history);
      }
    }
  }
  const uint32_t* next = seen.data();
  for (const size_t length : lengths) {
    scores.resize(scores.size() + kAdaptiveOrders);
    double* const row = &scores[scores.size() - kAdaptiveOrders];
    for (size_t at = 0; at < length * kAdaptiveOrders; ++at, next += 2) {
      const double ngram = counts[next[0]], history = counts[next[1]];
      if (ngram < history) row[at % kAdaptiveOrders] += std::log(ngram / history) / length;
    }
  }
}

}  // namespace rerank
