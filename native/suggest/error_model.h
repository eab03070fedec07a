// How likely a word is to be misspelt in a given way (Brill and Moore 2000): the best way to cut
// both into pieces of up to three characters, with a probability for each changed piece.
#pragma once

#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "core/image.h"
#include "core/vocabulary.h"

namespace rerank {

class ErrorModel {
 public:
  static constexpr size_t kLongestPiece = 3;
  // Stands before and after every word, so that pieces can tell its ends.
  static constexpr char32_t kBoundary = U' ';

  // The piece that was meant, what was written, and the log probability of that.
  using Slip = std::tuple<std::string, std::string, float>;

  explicit ErrorModel(Image image) : ErrorModel(ImageReader(image.bytes, kKind), image) {}

  // `unseen` is the log probability of any other change of one character, or swap of two.
  static Bytes compile(const std::vector<Slip>& slips, float unseen);

  // The natural log of p(written | meant), for words in lower case.
  float score(std::u32string_view meant, std::u32string_view written) const;

 private:
  static constexpr ImageKind kKind{"rerankEM", 1, "spelling model"};

  struct Entry {
    uint32_t check;  // Odd, or 0 in an empty slot.
    float log_prob;
  };

  ErrorModel(ImageReader reader, const Image& image);

  float slip(uint64_t meant, uint64_t written) const;

  Image image_;
  float unseen_;
  Span<Entry> entries_;  // Open addressing; the size is a power of two.
};

}  // namespace rerank
