#include "lm/ngram_model.h"

#include <algorithm>
#include <numeric>

#include "core/interrupt.h"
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

// Each query waits for memory, so several texts take each step together, and wait once.
void NgramModel::score_together(Span<std::string> texts, bool start, bool end,
                                const std::function<void(Span<float>)>& take) const {
  struct Lane {
    std::vector<WordId> words;
    std::vector<float> log_probs;
    LmState state;
  };
  constexpr size_t kLanes = 16;
  std::vector<Lane> lanes;
  Tokens tokens;
  for (size_t first = 0; first < texts.size(); first += kLanes) {
    check_interrupt(first);
    lanes.resize(std::min(kLanes, texts.size() - first));
    size_t longest = 0, next = first;
    for (Lane& lane : lanes) {
      split_tokens(texts[next++], tokens);
      lane.words.clear();
      for (const std::string_view token : tokens) lane.words.push_back(id(token));
      if (end) lane.words.push_back(kSentenceEnd);
      lane.log_probs.resize(lane.words.size());
      lane.state = start ? sentence_start_ : kNoContext;
      longest = std::max(longest, lane.words.size());
    }
    for (size_t at = 0; at < longest; ++at) {
      for (const Lane& lane : lanes) {
        if (at < lane.words.size()) automaton_.prefetch(lane.state, lane.words[at]);
      }
      for (Lane& lane : lanes) {
        if (at >= lane.words.size()) continue;
        lane.log_probs[at] = advance(lane.state, lane.words[at]);
        automaton_.prefetch(lane.state);
      }
    }
    for (const Lane& lane : lanes) take(lane.log_probs);
  }
}

}  // namespace rerank
