// ARPA files. A word that is really spelt <s>, </s> or <unk> is written with a backslash before it.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "lm/ngram_model.h"
#include "lm/ngram_trie.h"

namespace rerank {

class ArpaReader {
 public:
  // Takes the next block of whole lines. Throws FormatError with the line's number.
  void feed(std::string_view block);
  NgramTrie finish() &&;

 private:
  struct Entry {
    uint32_t context;
    WordId word;
    float log_prob, backoff;
  };

  void read_line();
  void read_count();
  void read_ngram();
  void close_level();
  WordId known_word(std::string_view field) const;
  [[noreturn]] void fail(const std::string& problem) const;

  enum class Part { kPreamble, kCounts, kNgrams, kEnd } part_ = Part::kPreamble;
  size_t line_number_ = 0;
  std::string_view line_;
  std::vector<std::string_view> fields_;
  std::vector<size_t> counts_;
  std::vector<Entry> entries_;  // Of the order being read.
  NgramTrie trie_;
};

// Calls `write` with successive blocks of the file.
void write_arpa(const NgramModel& model, const std::function<void(std::string_view)>& write);

}  // namespace rerank
