#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "lm/ngram_trie.h"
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
    for (const std::string_view token : tokens) words.push_back(id_of(token));
    words.push_back(kSentenceEnd);
  }

 private:
  // Most tokens are short, frequent words, which a small table finds with one look.
  WordId id_of(std::string_view token) {
    if (token.size() >= sizeof(uint64_t)) return vocabulary.add(token);
    uint64_t key = token.size();
    for (const char byte : token) key = key << 8 | static_cast<uint8_t>(byte);
    if (recent_.empty()) recent_.resize(1 << kRecentBits);
    auto& [known, id] = recent_[key * 0x9E3779B97F4A7C15 >> (64 - kRecentBits)];
    if (known != key) id = vocabulary.add(token), known = key;
    return id;
  }

  static constexpr int kRecentBits = 15;
  std::vector<std::pair<uint64_t, WordId>> recent_;
};

}  // namespace rerank
