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
  const CompiledAutomaton compiled = compile_automaton(std::move(trie.levels));
  ImageWriter image(kKind);
  trie.vocabulary.write(image);
  image.add(counts);
  image.add(compiled.first_states);
  image.add(compiled.cells);
  return std::move(image).finish();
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
