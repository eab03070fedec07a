#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/image.h"
#include "decoder/training/parallel_corpus.h"
#include "nbest/list_columns.h"

namespace rerank {

// A Lexicon, used in place from its image, for scoring whole sentences.
class LexicalTable {
 public:
  static constexpr size_t kColumns = 4;
  // The least that a word's probability is taken to be.
  static constexpr double kFloor = 1e-7;

  explicit LexicalTable(Image image) : LexicalTable(ImageReader(image.bytes, kKind), image) {}

  static Bytes compile(const ParallelCorpus& corpus, Span<uint32_t> chosen);

  // For each hypothesis, the mean log of its words' probabilities given the source's words and the
  // empty word: averaged over those, then their maximum. The same follows for the source given the
  // hypothesis. A word that was never linked to anything gives only itself.
  std::vector<double> score(const ListColumns& lists) const;

 private:
  static constexpr ImageKind kKind{"rerankLX", 1, "lexicon"};

  struct Entry {
    WordId target;
    float direct, inverse;
  };

  LexicalTable(ImageReader reader, const Image& image)
      : image_(image),
        vocabulary_(reader),
        first_entry_(reader.next<uint32_t>()),
        entries_(reader.next<Entry>()),
        is_target_(reader.next<uint8_t>()) {}

  struct Word;
  class ListScorer;
  Word word(std::string_view spelling) const;
  Entry find(const Word& source, const Word& target) const;

  Image image_;
  Vocabulary vocabulary_;
  Span<uint32_t> first_entry_;  // By source word. Its entries are sorted by target.
  Span<Entry> entries_;
  Span<uint8_t> is_target_;
};

}  // namespace rerank
