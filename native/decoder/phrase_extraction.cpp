#include "decoder/phrase_extraction.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/interrupt.h"
#include "decoder/lexicon.h"

namespace rerank {
namespace {

// The positions on the other side that a word or phrase is linked to, inclusive.
struct Reach {
  int low = INT32_MAX, high = -1;

  bool empty() const { return high < 0; }
  void add(Reach other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
};

// One side of a sentence pair, with the id and lexical weight of each short phrase in it.
class Side {
 public:
  Side(const std::vector<WordId>& words, const std::vector<double>& scores, int max_length,
       PhraseIndex& phrases)
      : reach(words.size()),
        max_length_(max_length),
        ids_(words.size() * max_length),
        scores_(scores) {
    for (int first = 0; first < size(); ++first) {
      PhraseId phrase = PhraseIndex::kEmpty;
      for (int last = first; last < std::min(size(), first + max_length); ++last) {
        ids_[first * max_length + last - first] = phrase = phrases.extend(phrase, words[last]);
      }
    }
  }

  int size() const { return static_cast<int>(reach.size()); }
  PhraseId id(int first, int last) const { return ids_[first * max_length_ + last - first]; }
  float score(int first, int last) const {
    return static_cast<float>(std::accumulate(&scores_[first], &scores_[last] + 1, 0.0));
  }

  std::vector<Reach> reach;

 private:
  int max_length_;
  std::vector<PhraseId> ids_;
  const std::vector<double>& scores_;
};

class Extractor {
 public:
  Extractor(const Lexicon& lexicon, size_t max_length)
      : lexicon_(lexicon), max_length_(static_cast<int>(max_length)) {}

  void extract(const SentencePair& pair) {
    check_interrupt();
    const Lexicon::WordScores scores = lexicon_.score_words(pair);
    Side source(pair.source, scores.source, max_length_, phrases_);
    Side target(pair.target, scores.target, max_length_, phrases_);
    for (const auto [i, j] : pair.links) {
      source.reach[i].add({j, j});
      target.reach[j].add({i, i});
    }
    for (int first = 0; first < source.size(); ++first) {
      Reach reach;
      for (int last = first; last < std::min(source.size(), first + max_length_); ++last) {
        reach.add(source.reach[last]);
        if (reach.empty() || reach.high - reach.low >= max_length_) continue;
        Reach back;
        for (int j = reach.low; j <= reach.high; ++j) back.add(target.reach[j]);
        if (back.low < first || back.high > last) continue;
        // The target phrase may take in unlinked words at either end.
        for (int low = reach.low; low >= 0; --low) {
          if (low < reach.low && !target.reach[low].empty()) break;
          for (int high = reach.high; high < std::min(target.size(), low + max_length_); ++high) {
            if (high > reach.high && !target.reach[high].empty()) break;
            count(source.id(first, last), target.id(low, high), source.score(first, last),
                  target.score(low, high));
          }
        }
      }
    }
  }

  void allow_copy(WordId word) {
    const PhraseId phrase = phrases_.extend(PhraseIndex::kEmpty, word);
    if (pairs_.find(pack(phrase, phrase)) != kNone) return;
    count(phrase, phrase, static_cast<float>(std::log(lexicon_.inverse(word, word))),
          static_cast<float>(std::log(lexicon_.direct(word, word))));
  }

  PhrasePairs finish(double discount) && {
    std::vector<Marginal> as_source(phrases_.size()), as_target(phrases_.size());
    PhrasePairs result{std::move(phrases_), {}, {}, {}, 4};
    for (uint32_t at = 0; at < pairs_.size(); ++at) {
      check_interrupt(at);
      as_source[result.sources.emplace_back(high_half(pairs_.key(at)))].add(tallies_[at].count);
      as_target[result.targets.emplace_back(low_half(pairs_.key(at)))].add(tallies_[at].count);
    }
    for (uint32_t at = 0; at < pairs_.size(); ++at) {
      check_interrupt(at);
      const Tally& tally = tallies_[at];
      const auto given = [&](const Marginal& phrase, double lexical) {
        const double spread = discount * phrase.partners * std::exp(lexical);
        return static_cast<float>(std::log((tally.count - discount + spread) / phrase.count));
      };
      result.scores.insert(result.scores.end(),
                           {given(as_target[result.targets[at]], tally.inverse), tally.inverse,
                            given(as_source[result.sources[at]], tally.direct), tally.direct});
    }
    return result;
  }

 private:
  struct Tally {
    uint32_t count;
    float inverse, direct;
  };

  struct Marginal {
    uint32_t count = 0, partners = 0;

    void add(uint32_t more) { *this = {count + more, partners + 1}; }
  };

  void count(PhraseId source, PhraseId target, float inverse, float direct) {
    const auto [index, added] = pairs_.insert(pack(source, target));
    if (added) tallies_.push_back({0, inverse, direct});
    Tally& tally = tallies_[index];
    tally = {tally.count + 1, std::max(tally.inverse, inverse), std::max(tally.direct, direct)};
  }

  const Lexicon& lexicon_;
  int max_length_;
  PhraseIndex phrases_;
  KeyIndex pairs_;
  std::vector<Tally> tallies_;
};

}  // namespace

PhrasePairs extract_phrases(const ParallelCorpus& corpus, Span<uint32_t> chosen, size_t max_length,
                            double discount) {
  Lexicon lexicon(corpus.vocabulary.size());
  std::vector<bool> in_source(corpus.vocabulary.size());
  for (const uint32_t index : chosen) {
    lexicon.add(corpus.pairs.at(index));
    for (const WordId word : corpus.pairs[index].source) in_source[word] = true;
  }
  for (WordId word = 0; word < in_source.size(); ++word) {
    if (in_source[word] && lexicon.count(word, word) == 0) lexicon.add_link(word, word);
  }

  Extractor extractor(lexicon, max_length);
  for (const uint32_t index : chosen) extractor.extract(corpus.pairs[index]);
  for (WordId word = 0; word < in_source.size(); ++word) {
    if (in_source[word]) extractor.allow_copy(word);
  }
  return std::move(extractor).finish(discount);
}

}  // namespace rerank
