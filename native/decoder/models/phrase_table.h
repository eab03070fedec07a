#pragma once

#include <cstdint>
#include <vector>

#include "core/image.h"
#include "core/vocabulary.h"
#include "decoder/models/phrase_index.h"

namespace rerank {

// Phrase pairs and their scores, before they are laid out as a table.
struct PhrasePairs {
  PhraseIndex phrases;
  std::vector<PhraseId> sources, targets;
  std::vector<float> scores;  // Natural logs, `width` for each pair.
  uint32_t width = 0;
};

// Nodes of the trie of source phrases, breadth first, and their options.
struct PhraseNodes {
  std::vector<WordId> last_words;
  std::vector<uint32_t> children, options;  // How many each node has.
  std::vector<uint32_t> target_sizes;
  std::vector<WordId> target_words;
  std::vector<float> scores;

  void add(WordId last_word, uint32_t child_count, uint32_t option_count) {
    last_words.push_back(last_word);
    children.push_back(child_count);
    options.push_back(option_count);
  }
};

// A trie of source phrases with their options, used in place from its image.
class PhraseTable {
 public:
  using Node = uint32_t;
  static constexpr Node kRoot = 0;

  struct Range {
    uint32_t first, last;
    uint32_t size() const { return last - first; }
  };

  explicit PhraseTable(Image image) : PhraseTable(ImageReader(image.bytes, kKind), image) {}

  // A source phrase's options keep the order that they have in `pairs`.
  static Bytes compile(const PhrasePairs& pairs, const VocabularyBuilder& vocabulary);
  // The parts follow each other, from the root on.
  static Bytes compile(std::vector<PhraseNodes> parts, uint32_t width,
                       const VocabularyBuilder& vocabulary);

  const Vocabulary& vocabulary() const { return vocabulary_; }
  size_t size() const { return first_target_word_.size() - 1; }
  size_t width() const { return width_; }

  // The node's phrase followed by the word, or kNone.
  Node child(Node node, WordId word) const;
  Range options(Node node) const;
  Span<WordId> target(size_t option) const {
    return target_words_.slice(first_target_word_.at(option), first_target_word_.at(option + 1));
  }
  Span<float> scores(size_t option) const {
    return scores_.slice(option * width_, (option + 1) * width_);
  }

  // Calls `visit(words, options)` for each source phrase that has options.
  template <class Visit>
  void for_each_source(Visit visit) const {
    std::vector<WordId> words;
    std::vector<Range> unvisited{children(kRoot)};
    while (!unvisited.empty()) {
      if (unvisited.back().size() == 0) {
        unvisited.pop_back();
        continue;
      }
      const Node node = unvisited.back().first++;
      words.resize(unvisited.size() - 1);
      words.push_back(last_word_[node]);
      if (const Range own = options(node); own.size() > 0) visit(Span(words), own);
      unvisited.push_back(children(node));
    }
  }

 private:
  static constexpr ImageKind kKind{"rerankPT", 1, "phrase table"};

  PhraseTable(ImageReader reader, const Image& image);
  Range children(Node node) const;

  Image image_;
  Vocabulary vocabulary_;
  uint32_t width_;
  // Nodes are numbered breadth first, so a node's children are adjacent, in the order of their
  // words.
  Span<WordId> last_word_;
  Span<Node> first_child_;
  Span<uint32_t> first_option_;
  Span<uint32_t> first_target_word_;
  Span<WordId> target_words_;
  Span<float> scores_;
};

}  // namespace rerank
