#include "decoder/training/phrase_extraction.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/interrupt.h"
#include "decoder/models/lexicon.h"

namespace rerank {
namespace {

enum Score { kInverse, kLexicalInverse, kDirect, kLexicalDirect, kScores };

// Positions on the other side, inclusive.
struct Reach {
  uint32_t low = kNone, high = 0;

  bool empty() const { return low == kNone; }
  void add(Reach other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
};

struct Token {
  WordId word;  // kNone between sentences.
  float score;  // Its lexical weight.
  Reach links;

  bool is_unlinked_word() const { return word != kNone && links.empty(); }
};

// Each side of the chosen pairs as one text.
struct Bitext {
  Bitext(const ParallelCorpus& corpus, Span<uint32_t> chosen, const Lexicon& lexicon) {
    for (const uint32_t index : chosen) {
      check_interrupt();
      const SentencePair& pair = corpus.pairs[index];
      const Lexicon::WordScores scores = lexicon.score_words(pair);
      const uint32_t s = append(pair.source, scores.source, source);
      const uint32_t t = append(pair.target, scores.target, target);
      for (const auto [i, j] : pair.links) {
        source[s + i].links.add({t + j, t + j});
        target[t + j].links.add({s + i, s + i});
      }
    }
  }

  static uint32_t append(Span<WordId> words, Span<double> scores, std::vector<Token>& side) {
    const size_t first = side.size();
    if (first + words.size() >= kNone) throw FormatError("the corpus has over 4 billion words");
    for (size_t at = 0; at < words.size(); ++at) {
      side.push_back({words[at], static_cast<float>(scores[at]), {}});
    }
    side.push_back({kNone, 0, {}});
    return static_cast<uint32_t>(first);
  }

  std::vector<Token> source{{kNone, 0, {}}}, target{{kNone, 0, {}}};
};

// How often a phrase is in any pair, and with how many different phrases.
struct Marginal {
  uint32_t count = 0, partners = 0;

  void add(uint32_t more) { *this = {count + more, partners + 1}; }
  float log_share(uint32_t own, double lexical, double discount) const {
    const double spread = discount * partners * std::exp(lexical);
    return static_cast<float>(std::log((own - discount + spread) / count));
  }
};

// Walks the trie of source phrases depth first, by sorting each one's positions by the next word.
// That meets all the pairs of a source phrase together, and in the order of the table, so no index
// of phrases is needed.
class Extractor {
 public:
  Extractor(const Bitext& text, const Lexicon& lexicon, size_t max_length, double discount,
            size_t longest_singleton)
      : text_(text),
        lexicon_(lexicon),
        max_length_(static_cast<uint32_t>(max_length)),
        discount_(discount),
        longest_singleton_(std::max<size_t>(longest_singleton, 1)),
        levels_(max_length + 1),
        targets_(max_length + 1) {}

  std::vector<PhraseNodes> extract() && {
    std::vector<uint64_t> positions(text_.source.size());
    std::iota(positions.begin(), positions.end(), 0);
    levels_[0].add(kNone, visit_extensions(0, positions.data(), &positions.back() + 1), 0);
    add_inverse_scores();
    return std::move(levels_);
  }

 private:
  struct Option {
    uint64_t hash;  // Of its words.
    uint32_t first, size, count;
    float inverse, direct;
  };

  // For each option of a level.
  struct Targets {
    std::vector<uint64_t> hashes;
    std::vector<uint32_t> counts;
  };

  // The phrases that start at the positions in the low halves, and have one word more than
  // `length`. Returns how many are in the table.
  uint32_t visit_extensions(uint32_t length, uint64_t* first, uint64_t* last) {
    for (uint64_t* at = first; at != last; ++at) {
      *at = pack(text_.source[low_half(*at) + length].word, low_half(*at));
    }
    if (last - first > 1) std::sort(first, last);
    uint32_t kept = 0;
    while (first != last && high_half(*first) != kNone) {
      const WordId word = high_half(*first);
      uint64_t* end = std::find_if(first, last, [&](uint64_t at) { return high_half(at) != word; });
      const uint32_t options = add_options(length + 1, word, {first, size_t(end - first)});
      const uint32_t longer =
          length + 1 < max_length_ ? visit_extensions(length + 1, first, end) : 0;
      if (options + longer > 0) {
        levels_[length + 1].add(word, longer, options);
        ++kept;
      }
      first = end;
    }
    return kept;
  }

  uint32_t add_options(uint32_t length, WordId last_word, Span<uint64_t> positions) {
    options_.clear();
    known_.clear();
    for (const uint64_t position : positions) {
      check_interrupt(++visits_);
      find_options(low_half(position), length);
    }
    const uint64_t itself = extend_hash(0, last_word);
    const auto copies = [&](const Option& option) { return option.hash == itself; };
    if (length == 1 && std::none_of(options_.begin(), options_.end(), copies)) {
      const auto inverse = static_cast<float>(std::log(lexicon_.inverse(last_word, last_word)));
      const auto direct = static_cast<float>(std::log(lexicon_.direct(last_word, last_word)));
      options_.push_back({itself, kNone, 1, 1, inverse, direct});
    }
    if (positions.size() == 1 && length > longest_singleton_) {
      for (const Option& option : options_) left_out_.push_back(option.hash);
      return 0;
    }
    Marginal source;
    for (const Option& option : options_) source.add(option.count);
    PhraseNodes& level = levels_[length];
    for (const auto& [hash, first, size, count, inverse, direct] : options_) {
      level.target_sizes.push_back(size);
      for (uint32_t at = 0; at < size; ++at) {
        level.target_words.push_back(first == kNone ? last_word : text_.target[first + at].word);
      }
      level.scores.insert(level.scores.end(),
                          {0, inverse, source.log_share(count, direct, discount_), direct});
      targets_[length].hashes.push_back(hash);
      targets_[length].counts.push_back(count);
    }
    return source.partners;
  }

  // Those that agree with the links of one occurrence.
  void find_options(uint32_t start, uint32_t length) {
    Reach reach, back;
    double inverse = 0;
    for (const Token& token : Span(&text_.source[start], length)) {
      reach.add(token.links);
      inverse += token.score;
    }
    if (reach.empty() || reach.high - reach.low >= max_length_) return;
    const std::vector<Token>& target = text_.target;
    for (uint32_t at = reach.low; at <= reach.high; ++at) back.add(target[at].links);
    if (back.low < start || back.high >= start + length) return;
    // The target phrase may take in unlinked words at either end.
    Reach widest = reach;
    while (reach.low - widest.low < max_length_ && target[widest.low - 1].is_unlinked_word())
      --widest.low;
    while (widest.high - reach.high < max_length_ && target[widest.high + 1].is_unlinked_word())
      ++widest.high;
    for (uint32_t low = reach.low; low >= widest.low; --low) {
      uint64_t hash = 0;
      double direct = 0;
      for (uint32_t high = low; high <= widest.high && high - low < max_length_; ++high) {
        hash = extend_hash(hash, target[high].word);
        direct += target[high].score;
        if (high < reach.high) continue;
        count({hash, low, high - low + 1, 1, static_cast<float>(inverse),
               static_cast<float>(direct)});
      }
    }
  }

  void count(const Option& option) {
    const auto [index, added] = known_.insert(option.hash);
    if (added) return options_.push_back(option);
    Option& old = options_[index];
    ++old.count;
    old.inverse = std::max(old.inverse, option.inverse);
    old.direct = std::max(old.direct, option.direct);
  }

  // A share of the target phrases at a time, which keeps their index small.
  void add_inverse_scores() {
    size_t pairs = left_out_.size(), shares = 1;
    for (const Targets& level : targets_) pairs += level.hashes.size();
    while (shares < 32 && pairs / shares > 200'000) shares *= 2;
    std::vector<Marginal> marginals;
    std::vector<uint32_t> numbers;
    for (size_t share = 0; share < shares; ++share) {
      const auto for_each_pair = [&](auto visit) {
        for (size_t length = 0; length < targets_.size(); ++length) {
          const auto& [hashes, counts] = targets_[length];
          for (size_t at = 0; at < hashes.size(); ++at) {
            check_interrupt(at);
            if ((hashes[at] & (shares - 1)) != share) continue;
            visit(hashes[at], counts[at], &levels_[length].scores[at * kScores]);
          }
        }
      };
      KeyIndex phrases;
      marginals.clear();
      numbers.clear();
      for_each_pair([&](uint64_t hash, uint32_t count, float*) {
        const auto [number, added] = phrases.insert(hash);
        if (added) marginals.emplace_back();
        marginals[numbers.emplace_back(number)].add(count);
      });
      for (const uint64_t hash : left_out_) {
        if ((hash & (shares - 1)) != share) continue;
        if (const uint32_t number = phrases.find(hash); number != kNone) marginals[number].add(1);
      }
      const uint32_t* number = numbers.data();
      for_each_pair([&](uint64_t, uint32_t count, float* scores) {
        scores[kInverse] =
            marginals[*number++].log_share(count, scores[kLexicalInverse], discount_);
      });
    }
  }

  const Bitext& text_;
  const Lexicon& lexicon_;
  uint32_t max_length_;
  double discount_;
  size_t longest_singleton_;
  std::vector<PhraseNodes> levels_;  // By the length of the source phrase.
  std::vector<Targets> targets_;
  std::vector<uint64_t> left_out_;  // The targets of such pairs.
  size_t visits_ = 0;

  // Of the source phrase at hand.
  std::vector<Option> options_;
  KeyIndex known_;
};

}  // namespace

Bytes extract_phrases(const ParallelCorpus& corpus, Span<uint32_t> chosen, size_t max_length,
                      double discount, size_t longest_singleton) {
  Lexicon lexicon(corpus.vocabulary.size());
  std::vector<bool> in_source(corpus.vocabulary.size());
  for (const uint32_t index : chosen) {
    lexicon.add(corpus.pairs.at(index));
    for (const WordId word : corpus.pairs[index].source) in_source[word] = true;
  }
  for (WordId word = 0; word < in_source.size(); ++word) {
    if (in_source[word] && lexicon.count(word, word) == 0) lexicon.add_link(word, word);
  }
  auto levels =
      Extractor(Bitext(corpus, chosen, lexicon), lexicon, max_length, discount, longest_singleton)
          .extract();
  return PhraseTable::compile(std::move(levels), kScores, corpus.vocabulary);
}

}  // namespace rerank
