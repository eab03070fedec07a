#include "suggest/error_model.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "text/characters.h"

namespace rerank {
namespace {

constexpr size_t kMostProbes = 64;

// A piece as one number: a character has 21 bits.
uint64_t code(std::u32string_view piece) {
  uint64_t bits = 0;
  for (const char32_t character : piece) bits = bits << 21 | (character + 1);
  return bits;
}

uint64_t key(uint64_t meant, uint64_t written) { return extend_hash(scramble(meant), written); }

// For each position in the word between its boundaries, the pieces of each length that end there.
using Endings = std::vector<std::array<uint64_t, ErrorModel::kLongestPiece + 1>>;

Endings endings(std::u32string_view word) {
  std::u32string text(1, ErrorModel::kBoundary);
  text.append(word).push_back(ErrorModel::kBoundary);
  Endings pieces(text.size() + 1);
  for (size_t end = 0; end <= text.size(); ++end) {
    for (size_t length = 1; length <= std::min(end, ErrorModel::kLongestPiece); ++length) {
      pieces[end][length] = code(std::u32string_view(text).substr(end - length, length));
    }
  }
  return pieces;
}

}  // namespace

ErrorModel::ErrorModel(ImageReader reader, const Image& image)
    : image_(image), unseen_(reader.next<float>().at(0)), entries_(reader.next<Entry>()) {
  if (entries_.empty() || (entries_.size() & (entries_.size() - 1))) fail_damaged();
}

Bytes ErrorModel::compile(const std::vector<Slip>& slips, float unseen) {
  size_t size = 16;
  while (size < 8 * slips.size()) size *= 2;
  std::vector<Entry> entries(size);
  for (const auto& [meant, written, log_prob] : slips) {
    const uint64_t hash = key(code(from_utf8(meant)), code(from_utf8(written)));
    size_t slot = hash & (size - 1);
    while (entries[slot].check != 0) slot = (slot + 1) & (size - 1);
    entries[slot] = {high_half(hash) | 1, log_prob};
  }
  ImageWriter image(kKind);
  image.add(std::vector<float>{unseen});
  image.add(entries);
  return std::move(image).finish();
}

float ErrorModel::slip(uint64_t meant, uint64_t written) const {
  const uint64_t hash = key(meant, written);
  for (size_t probe = 0; probe < kMostProbes; ++probe) {
    const Entry& entry = entries_[(hash + probe) & (entries_.size() - 1)];
    if (entry.check == (high_half(hash) | 1)) return entry.log_prob;
    if (entry.check == 0) break;
  }
  return -HUGE_VALF;
}

float ErrorModel::score(std::u32string_view meant, std::u32string_view written) const {
  const Endings a = endings(meant), b = endings(written);
  // Paths that stray further from the diagonal would need more edits than any suggestion has.
  const size_t band = std::max(a.size(), b.size()) - std::min(a.size(), b.size()) + 2;
  std::vector<float> best(a.size() * b.size(), -HUGE_VALF);
  best[0] = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    for (size_t j = i - std::min(i, band); j < std::min(b.size(), i + band + 1); ++j) {
      float& here = best[i * b.size() + j];
      for (size_t n = 0; n <= std::min(i, kLongestPiece); ++n) {
        for (size_t m = n == 0; m <= std::min(j, kLongestPiece); ++m) {
          const float before = best[(i - n) * b.size() + j - m];
          if (before <= here) continue;
          const bool swap = n == 2 && m == 2 && a[i][1] == b[j - 1][1] && a[i - 1][1] == b[j][1];
          float step = a[i][n] == b[j][m] ? 0 : slip(a[i][n], b[j][m]);
          if ((n <= 1 && m <= 1) || swap) step = std::max(step, unseen_);
          here = std::max(here, before + step);
        }
      }
    }
  }
  return best.back();
}

}  // namespace rerank
