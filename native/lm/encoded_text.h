#pragma once

#include <string_view>

#include "lm/ngram_trie.h"
#include "text/recent_words.h"
#include "text/tokens.h"

namespace rerank {

// Sentences as word ids, each between kSentenceStart and kSentenceEnd: 4 bytes a token.
struct EncodedText {
  // Its words, and the large arrays of whatever is learnt from it, go to `spill`.
  explicit EncodedText(const Spill& spill = {}) : words(spill) {}

  VocabularyBuilder vocabulary{kReservedWords};
  SpillVector<WordId> words;

  Spill spill() const { return words.get_allocator(); }

  void add_sentence(std::string_view sentence) {
    thread_local Tokens tokens;
    split_tokens(sentence, tokens);
    if (words.size() + tokens.size() + 2 >= kNone) {
      throw FormatError("the text has more than 4 billion tokens");
    }
    words.push_back(kSentenceStart);
    for (const std::string_view token : tokens) {
      words.push_back(recent_.get(token, [&] { return vocabulary.add(token); }));
    }
    words.push_back(kSentenceEnd);
  }

 private:
  RecentWords<15> recent_;
};

}  // namespace rerank
