#pragma once

#include <vector>

#include "confusion/tagger.h"

namespace rerank {

// Sentences in six bytes a token, with an edge before and after each. A position counts the edges.
class TaggedText {
 public:
  TaggedText() { add_edge(); }

  void add(std::string_view sentence, Span<int16_t> tagger);
  void extend(const TaggedText& other);

  size_t size() const { return words_.size(); }
  // The position of each sentence's first token.
  const std::vector<uint32_t>& starts() const { return starts_; }

  uint32_t word(size_t at) const { return words_[at]; }
  Tag tag(size_t at) const { return tags_[at]; }
  bool ends_in_s(size_t at) const { return ends_in_s_[at]; }
  bool is_edge(size_t at) const { return tags_[at] == Tag::EDGE; }

  // The position so many tokens further, or the edge if that comes first.
  size_t step(size_t at, int tokens) const {
    for (; tokens != 0 && !is_edge(at); tokens += tokens > 0 ? -1 : 1) at += tokens > 0 ? 1 : -1;
    return at;
  }

 private:
  void add_edge();

  std::vector<uint32_t> words_, starts_;
  std::vector<Tag> tags_;
  std::vector<uint8_t> ends_in_s_;
};

}  // namespace rerank
