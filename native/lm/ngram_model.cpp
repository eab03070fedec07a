#include "lm/ngram_model.h"

#include <algorithm>
#include <numeric>

#include "core/interrupt.h"
#include "lm/walks.h"
#include "text/tokens.h"

namespace rerank {

NgramModel::NgramModel(ImageReader reader, const Image& image)
    : image_(image),
      vocabulary_(reader),
      counts_(reader.next<uint32_t>()),
      first_states_(reader.next<LmState>()),
      automaton_(reader.next<uint32_t>()) {
  if (counts_.empty() || counts_.size() > kMaxOrder) fail_damaged();
  advance(sentence_start_, kSentenceStart);
}

Bytes NgramModel::compile(NgramTrie trie) {
  std::vector<uint32_t> counts;
  for (const NgramLevel& level : trie.levels) counts.push_back(level.size());
  ImageWriter image(kKind, trie.levels.at(0).word.get_allocator());
  trie.vocabulary.write(image);
  image.add(counts);
  write_automaton(std::move(trie.levels), image);
  return std::move(image).finish();
}

std::vector<std::pair<std::string_view, uint32_t>> NgramModel::followers(uint32_t least) const {
  std::vector<std::pair<std::string_view, uint32_t>> found;
  for (WordId word = kReservedWords; word < vocabulary_.size(); ++word) {
    LmState state = kNoContext;
    advance(state, word);
    uint32_t count = 0;
    if (state != kNoContext) {
      const Automaton::Record record = automaton_.record(state);
      for (uint32_t slot = 0; slot < record.slots(); ++slot)
        count += record.arc(slot).word != kNone;
    }
    if (count >= least) found.emplace_back(vocabulary_.word(word), count);
  }
  return found;
}

std::vector<double> NgramModel::score(Span<std::string> texts, bool start, bool end) const {
  std::vector<double> totals;
  score_together(texts, start, end, [&](Span<float> log_probs) {
    totals.push_back(std::accumulate(log_probs.begin(), log_probs.end(), 0.0) * kLn10);
  });
  return totals;
}

std::vector<double> NgramModel::score_words(Span<std::string> texts) const {
  std::vector<double> scores;
  score_together(texts, true, true, [&](Span<float> log_probs) {
    for (const float log_prob : log_probs) scores.push_back(log_prob * kLn10);
  });
  return scores;
}

void NgramModel::score_together(Span<std::string> texts, bool start, bool end,
                                const std::function<void(Span<float>)>& take) const {
  constexpr size_t kTexts = 512;
  Tokens tokens;
  std::vector<WordId> words;
  std::vector<size_t> ends;
  std::vector<float> log_probs;
  std::vector<Walk> walks;
  for (size_t first = 0; first < texts.size(); first += kTexts) {
    check_interrupt();
    words.clear();
    ends.assign(1, 0);
    for (const std::string& text : texts.slice(first, std::min(first + kTexts, texts.size()))) {
      split_tokens(text, tokens);
      for (const std::string_view token : tokens) words.push_back(id(token));
      if (end) words.push_back(kSentenceEnd);
      ends.push_back(words.size());
    }
    log_probs.resize(words.size());
    walks.clear();
    for (size_t at = 0; at + 1 < ends.size(); ++at) {
      walks.push_back(
          {start ? sentence_start_ : kNoContext, Span(words).slice(ends[at], ends[at + 1])});
      walks.back().log_probs = log_probs.data() + ends[at];
    }
    walk_together(automaton_, walks);
    for (const Walk& walk : walks) take({walk.log_probs, walk.read});
  }
}

}  // namespace rerank
