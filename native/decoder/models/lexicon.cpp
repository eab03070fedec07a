#include "decoder/models/lexicon.h"

#include <algorithm>
#include <cmath>

#include "core/interrupt.h"

namespace rerank {
namespace {

constexpr WordId kNull = ParallelCorpus::kNull;

struct Fertilities {
  explicit Fertilities(const SentencePair& pair)
      : source(pair.source.size()), target(pair.target.size()) {
    for (const Link link : pair.links) {
      ++source[link.source];
      ++target[link.target];
    }
  }

  std::vector<int> source, target;
};

}  // namespace

void Lexicon::add_link(WordId source, WordId target) {
  const auto [index, added] = pairs_.insert(pack(source, target));
  if (added) counts_.push_back(0);
  ++counts_[index];
  ++as_source_[source];
  ++as_target_[target];
}

void Lexicon::add(const SentencePair& pair) {
  check_interrupt();
  for (const Link link : pair.links) add_link(pair.source[link.source], pair.target[link.target]);
  const Fertilities links(pair);
  for (size_t i = 0; i < pair.source.size(); ++i) {
    if (links.source[i] == 0) add_link(pair.source[i], kNull);
  }
  for (size_t j = 0; j < pair.target.size(); ++j) {
    if (links.target[j] == 0) add_link(kNull, pair.target[j]);
  }
}

std::vector<uint64_t> Lexicon::sorted_pairs() const {
  std::vector<uint64_t> pairs;
  for (uint32_t at = 0; at < pairs_.size(); ++at) pairs.push_back(pairs_.key(at));
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

Lexicon::WordScores Lexicon::score_words(const SentencePair& pair) const {
  const Fertilities links(pair);
  WordScores scores{std::vector<double>(pair.source.size()),
                    std::vector<double>(pair.target.size())};
  for (const auto [i, j] : pair.links) {
    scores.source[i] += inverse(pair.source[i], pair.target[j]) / links.source[i];
    scores.target[j] += direct(pair.source[i], pair.target[j]) / links.target[j];
  }
  for (size_t i = 0; i < pair.source.size(); ++i) {
    scores.source[i] =
        std::log(links.source[i] ? scores.source[i] : inverse(pair.source[i], kNull));
  }
  for (size_t j = 0; j < pair.target.size(); ++j) {
    scores.target[j] = std::log(links.target[j] ? scores.target[j] : direct(kNull, pair.target[j]));
  }
  return scores;
}

}  // namespace rerank
