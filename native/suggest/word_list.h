#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "core/image.h"
#include "core/vocabulary.h"

namespace rerank {

// The words of a language with a count for each, used in place from its image.
class WordList {
 public:
  static constexpr size_t kLongest = 40, kMostEdits = 3;
  // A word with a lower count may be a slip or a name, and is never suggested.
  static constexpr uint32_t kTrusted = 3;

  struct Match {
    std::string_view word;
    uint32_t count, distance;
  };

  explicit WordList(Image image) : WordList(ImageReader(image.bytes, kKind), image) {}

  static Bytes compile(const std::vector<std::pair<std::string_view, uint32_t>>& counts);

  uint32_t count(std::string_view word) const {
    const WordId id = words_.find(word);
    return id == kNone ? 0 : counts_.at(id);
  }
  bool trusts(std::string_view word) const { return count(word) >= kTrusted; }

  // The trusted words within `edits` insertions, deletions, substitutions and swaps of a word in
  // lower case, whatever their own case; each in its usual case only. To be three edits away, a
  // word must have the same first letter.
  std::vector<Match> near(std::u32string_view folded, size_t edits, uint32_t least_count) const;

 private:
  class NearSearch;
  static constexpr ImageKind kKind{"rerankWL", 1, "word list"};

  // Of a trie of the words in lower case. Its children end where those of the next node begin.
  struct Node {
    char32_t character;
    uint32_t first_child;
    WordId word;
    uint32_t highest_count;  // Of the words in and below it.
  };

  WordList(ImageReader reader, const Image& image)
      : image_(image),
        words_(reader),
        counts_(reader.next<uint32_t>()),
        nodes_(reader.next<Node>()) {}

  Image image_;
  Vocabulary words_;
  Span<uint32_t> counts_;
  Span<Node> nodes_;
};

}  // namespace rerank
