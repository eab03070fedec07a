#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "core/image.h"
#include "lm/encoded_text.h"

namespace rerank {

using ClassId = uint16_t;

// A class for every word, used in place from its image. A word that is not listed takes the
// commonest class of the listed words with its shape and ending.
class WordClasses {
 public:
  explicit WordClasses(Image image) : WordClasses(ImageReader(image.bytes, kKind), image) {}

  static Bytes compile(const std::vector<std::pair<std::string_view, ClassId>>& words);

  ClassId class_of(std::string_view word) const;

 private:
  static constexpr ImageKind kKind{"rerankWC", 1, "table of word classes"};

  WordClasses(ImageReader reader, const Image& image)
      : image_(image), keys_(reader), classes_(reader.next<ClassId>()) {}

  Image image_;
  Vocabulary keys_;  // Words, and signatures, which start with a space.
  Span<ClassId> classes_;
};

// The text with each word replaced by the decimal number of its class.
EncodedText as_classes(const EncodedText& text, const WordClasses& classes);

}  // namespace rerank
