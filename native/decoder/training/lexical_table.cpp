#include "decoder/training/lexical_table.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/scratch_index.h"
#include "decoder/models/lexicon.h"

namespace rerank {
namespace {

struct Summary {
  double sum = 0, most = 0;

  void add(double probability) { *this = {sum + probability, std::max(most, probability)}; }
};

// The logs of a word's two probabilities.
std::array<double, 2> logs_of(const Summary& summary, size_t given) {
  return {std::log(std::max(summary.sum / given, LexicalTable::kFloor)),
          std::log(std::max(summary.most, LexicalTable::kFloor))};
}

}  // namespace

Bytes LexicalTable::compile(const ParallelCorpus& corpus, Span<uint32_t> chosen) {
  Lexicon lexicon(corpus.vocabulary.size());
  for (const uint32_t index : chosen) lexicon.add(corpus.pairs.at(index));
  std::vector<uint32_t> first_entry(corpus.vocabulary.size() + 1);
  std::vector<uint8_t> is_target(corpus.vocabulary.size());
  std::vector<Entry> entries;
  for (const uint64_t pair : lexicon.sorted_pairs()) {
    const WordId source = high_half(pair), target = low_half(pair);
    ++first_entry[source + 1];
    is_target[target] = 1;
    entries.push_back({target, static_cast<float>(lexicon.direct(source, target)),
                       static_cast<float>(lexicon.inverse(source, target))});
  }
  std::partial_sum(first_entry.begin(), first_entry.end(), first_entry.begin());
  ImageWriter image(kKind);
  corpus.vocabulary.write(image);
  image.add(first_entry);
  image.add(entries);
  image.add(is_target);
  return std::move(image).finish();
}

struct LexicalTable::Word {
  WordId id;
  Span<Entry> entries;
};

// The empty spelling stands for the empty word.
LexicalTable::Word LexicalTable::word(std::string_view spelling) const {
  const WordId id = spelling.empty() ? ParallelCorpus::kNull : vocabulary_.find(spelling);
  if (id == kNone) return {id, {}};
  return {id, entries_.slice(first_entry_.at(id), first_entry_.at(size_t{id} + 1))};
}

// Of two words that differ, or of a word and itself if they are the same object.
LexicalTable::Entry LexicalTable::find(const Word& source, const Word& target) const {
  const Entry* found = source.entries.begin();
  for (size_t size = source.entries.size(); size > 1; size -= size / 2) {  // Without a branch.
    found += found[size / 2].target <= target.id ? size / 2 : 0;
  }
  if (!source.entries.empty() && found->target == target.id) return *found;
  if (&source != &target) return {};
  return {target.id, source.entries.empty() ? 1.0f : 0.0f,
          target.id == kNone || !is_target_.at(target.id) ? 1.0f : 0.0f};
}

// A list's hypotheses share most of their words, so each word is set beside the source only once.
class LexicalTable::ListScorer {
 public:
  ListScorer(const LexicalTable& table, const Vocabulary& words) : table_(table) {
    for (WordId id = 0; id < words.size(); ++id) words_.push_back(table.word(words.word(id)));
    words_.push_back(table.word(""));
  }

  void set_source(Span<WordId> source) {
    source_.assign(1, empty_word());
    source_.insert(source_.end(), source.begin(), source.end());
    numbers_.clear(source.size());
    targets_.clear();
    links_.clear();
    latest_.assign(source_.size(), {});
  }

  void score(Span<WordId> words, double* scores) {
    inverse_.assign(source_.size(), {});
    for (const WordId word : words) {
      const std::array<double, 2> logs = explain(word);
      for (size_t at = 0; at < 2; ++at) scores[at] += logs[at] / words.size();
    }
    explain(empty_word());
    for (size_t at = 1; at < source_.size(); ++at) {
      Latest& latest = latest_[at];
      if (latest.given != words.size() + 1 || latest.summary.sum != inverse_[at].sum ||
          latest.summary.most != inverse_[at].most) {
        latest = {inverse_[at], words.size() + 1, logs_of(inverse_[at], words.size() + 1)};
      }
      for (size_t n = 0; n < 2; ++n) scores[2 + n] += latest.logs[n] / (source_.size() - 1);
    }
  }

 private:
  struct Target {
    std::array<double, 2> logs;
    size_t first_link, last_link;
  };
  struct Latest {
    Summary summary;
    size_t given = 0;
    std::array<double, 2> logs;
  };

  WordId empty_word() const { return static_cast<WordId>(words_.size() - 1); }

  // Adds what a word gives the source's, and returns the logs of what they give it.
  std::array<double, 2> explain(WordId word) {
    const auto [number, added] = numbers_.insert(word);
    if (added) {
      Summary direct;
      const size_t first = links_.size();
      for (size_t at = 0; at < source_.size(); ++at) {
        const Entry entry = table_.find(words_[source_[at]], words_[word]);
        direct.add(entry.direct);
        if (entry.inverse != 0) links_.emplace_back(at, entry.inverse);
      }
      targets_.push_back({logs_of(direct, source_.size()), first, links_.size()});
    }
    const Target& target = targets_[number];
    for (size_t at = target.first_link; at < target.last_link; ++at) {
      inverse_[links_[at].first].add(links_[at].second);
    }
    return target.logs;
  }

  const LexicalTable& table_;
  std::vector<Word> words_;
  std::vector<WordId> source_;
  ScratchIndex numbers_;
  std::vector<Target> targets_;
  std::vector<std::pair<size_t, float>> links_;  // Places in the source, with probabilities.
  std::vector<Summary> inverse_;
  std::vector<Latest> latest_;  // Logs are slow, and the next hypothesis often needs the same.
};

std::vector<double> LexicalTable::score(const ListColumns& lists) const {
  std::vector<double> scores(lists.rows() * kColumns);
  ListScorer scorer(*this, lists.words());
  for (size_t list = 0, row = 0; list < lists.lists(); ++list) {
    scorer.set_source(lists.source(list));
    for (; row < lists.first_row(list + 1); ++row) {
      scorer.score(lists.row(list, row).words, &scores[row * kColumns]);
    }
  }
  return scores;
}

}  // namespace rerank
