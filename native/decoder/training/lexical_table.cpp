#include "decoder/training/lexical_table.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "decoder/models/lexicon.h"

namespace rerank {
namespace {

struct Summary {
  double sum = 0, most = 0;

  void add(double probability) { *this = {sum + probability, std::max(most, probability)}; }
};

// Adds one of `words` words' share of the two scores.
void add_share(const Summary& summary, size_t given, size_t words, double* scores) {
  scores[0] += std::log(std::max(summary.sum / given, LexicalTable::kFloor)) / words;
  scores[1] += std::log(std::max(summary.most, LexicalTable::kFloor)) / words;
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
  std::string_view spelling;
  WordId id;
  Span<Entry> entries;
};

// The empty spelling stands for the empty word.
LexicalTable::Word LexicalTable::word(std::string_view spelling) const {
  const WordId id = spelling.empty() ? ParallelCorpus::kNull : vocabulary_.find(spelling);
  if (id == kNone) return {spelling, id, {}};
  return {spelling, id, entries_.slice(first_entry_.at(id), first_entry_.at(size_t{id} + 1))};
}

LexicalTable::Entry LexicalTable::find(const Word& source, const Word& target) const {
  const Entry* found =
      std::lower_bound(source.entries.begin(), source.entries.end(), target.id,
                       [](const Entry& entry, WordId id) { return entry.target < id; });
  if (found != source.entries.end() && found->target == target.id) return *found;
  if (source.spelling != target.spelling) return {};
  return {target.id, source.entries.empty() ? 1.0f : 0.0f,
          target.id == kNone || !is_target_.at(target.id) ? 1.0f : 0.0f};
}

void LexicalTable::score(std::string_view source, const std::vector<std::string>& hypotheses,
                         std::vector<double>& scores) const {
  std::vector<Word> sources{word("")};
  for (const std::string_view token : sentence_tokens(source)) sources.push_back(word(token));
  // The hypotheses share most of their words, so each word's row of entries is looked up once.
  KeyIndex rows;
  std::vector<Entry> entries;
  const auto row_of = [&](std::string_view token) {
    const auto [row, added] = rows.insert(hash_text(token));
    if (added) {
      const Word target = word(token);
      for (const Word& each : sources) entries.push_back(find(each, target));
    }
    return &entries[row * sources.size()];
  };
  for (const std::string& hypothesis : hypotheses) {
    Tokens tokens = sentence_tokens(hypothesis);
    const size_t length = tokens.size();
    tokens.emplace_back();
    double result[kColumns] = {};
    std::vector<Summary> inverse(sources.size());
    for (const std::string_view token : tokens) {
      const Entry* row = row_of(token);
      Summary direct;
      for (size_t at = 0; at < sources.size(); ++at) {
        direct.add(row[at].direct);
        inverse[at].add(row[at].inverse);
      }
      if (!token.empty()) add_share(direct, sources.size(), length, result);
    }
    for (size_t at = 1; at < sources.size(); ++at) {
      add_share(inverse[at], length + 1, sources.size() - 1, result + 2);
    }
    scores.insert(scores.end(), result, result + kColumns);
  }
}

}  // namespace rerank
