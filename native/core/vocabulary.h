#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/image.h"
#include "core/key_index.h"

namespace rerank {

using WordId = uint32_t;

// Words and their ids, read in place from an image or from a VocabularyBuilder.
class Vocabulary {
 public:
  explicit Vocabulary(ImageReader& image);

  uint32_t size() const { return static_cast<uint32_t>(offsets_.size() - 1); }
  std::string_view word(WordId id) const;
  // The word's id, or kNone.
  WordId find(std::string_view word) const { return slots_[slot_of(word)]; }

 private:
  friend class VocabularyBuilder;
  Vocabulary(Span<char> text, Span<uint32_t> offsets, Span<WordId> slots)
      : text_(text), offsets_(offsets), slots_(slots) {}

  size_t slot_of(std::string_view word) const;

  Span<char> text_;
  Span<uint32_t> offsets_;
  Span<WordId> slots_;  // Open addressing; the size is a power of two.
};

class VocabularyBuilder {
 public:
  // The first `reserved` ids have no spelling, so no text can be mistaken for them.
  explicit VocabularyBuilder(uint32_t reserved = 0)
      : reserved_(reserved), offsets_(reserved + 1, 0) {}

  // The word's id, which is the next free one if the word is new.
  WordId add(std::string_view word);
  // Valid until the next `add`.
  Vocabulary view() const { return {text_, offsets_, slots_}; }
  uint32_t size() const { return view().size(); }
  void write(ImageWriter& image) const;

 private:
  uint32_t reserved_;
  std::vector<char> text_;
  std::vector<uint32_t> offsets_;
  std::vector<WordId> slots_ = std::vector<WordId>(16, kNone);
};

}  // namespace rerank
