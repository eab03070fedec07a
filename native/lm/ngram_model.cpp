#include "lm/ngram_model.h"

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

void NgramModel::score_words(std::string_view text, std::vector<double>& scores) const {
  thread_local Tokens tokens;
  split_tokens(text, tokens);
  LmState state = sentence_start_;
  for (const std::string_view token : tokens) scores.push_back(advance(state, id(token)) * kLn10);
  scores.push_back(advance(state, kSentenceEnd) * kLn10);
}

double NgramModel::score(std::string_view text, bool start, bool end) const {
  thread_local Tokens tokens;
  split_tokens(text, tokens);
  LmState state = start ? sentence_start_ : kNoContext;
  double total = 0;
  for (const std::string_view token : tokens) total += advance(state, id(token));
  if (end) total += advance(state, kSentenceEnd);
  return total * kLn10;
}

}  // namespace rerank
