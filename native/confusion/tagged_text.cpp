#include "confusion/tagged_text.h"

namespace rerank {

void TaggedText::add_edge() {
  if (size() >= INT32_MAX) throw FormatError("the text is over the limit of two billion tokens");
  words_.push_back(0);
  tags_.push_back(Tag::EDGE);
  ends_in_s_.push_back(false);
}

void TaggedText::add(std::string_view sentence, Span<int16_t> tagger) {
  thread_local Tokens tokens;
  split_tokens(sentence, tokens);
  const std::vector<Spelling> spellings(tokens.begin(), tokens.end());
  starts_.push_back(static_cast<uint32_t>(size()));
  for (const Spelling& spelling : spellings) {
    words_.push_back(spelling.word);
    ends_in_s_.push_back(spelling.ends_in_s);
  }
  tags_.resize(size());
  tag_sentence(spellings, tagger, tags_.data() + starts_.back());
  add_edge();
}

void TaggedText::extend(const TaggedText& other) {
  if (&other == this || size() + other.size() >= INT32_MAX)
    throw FormatError("the text is too long");
  for (const uint32_t start : other.starts_)
    starts_.push_back(start + static_cast<uint32_t>(size() - 1));
  words_.insert(words_.end(), other.words_.begin() + 1, other.words_.end());
  tags_.insert(tags_.end(), other.tags_.begin() + 1, other.tags_.end());
  ends_in_s_.insert(ends_in_s_.end(), other.ends_in_s_.begin() + 1, other.ends_in_s_.end());
}

}  // namespace rerank
