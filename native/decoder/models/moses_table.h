#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "decoder/arc_features.h"
#include "decoder/models/phrase_table.h"

namespace rerank {

// Reads a Moses text phrase table: "source ||| target ||| probabilities ||| ...".
class MosesTableReader {
 public:
  // Source phrases of over `longest` words are left out.
  explicit MosesTableReader(uint32_t width, size_t longest = kNone) : longest_(longest) {
    pairs_.width = width;
  }

  // Takes the next block of whole lines. Throws FormatError with the line's number.
  void feed(std::string_view block);
  Bytes finish() const { return PhraseTable::compile(pairs_, vocabulary_); }

 private:
  void read_line(std::string_view line);

  size_t longest_, line_number_ = 0;
  std::vector<std::string_view> fields_;
  VocabularyBuilder vocabulary_;
  PhrasePairs pairs_;
};

// Writes that format, with the columns of `features` as further scores: e to minus each value.
// Returns how many pairs are left out, for having a word that Moses would take as markup.
size_t write_moses_table(const PhraseTable& table, const std::vector<const ArcFeature*>& features,
                         const std::function<void(std::string_view)>& write);

}  // namespace rerank
