// Levenshtein alignments. Of those that are equally short, the one with the most substitutions
// wins.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "core/vocabulary.h"
#include "text/alignment.h"

namespace rerank {

// The number of items that two sequences share at their start, once the shared end is set aside.
struct CommonEnds {
  size_t head = 0, tail = 0;

  template <class Sequence>
  CommonEnds(const Sequence& a, const Sequence& b) {
    const size_t most = std::min(a.size(), b.size());
    while (tail < most && a[a.size() - 1 - tail] == b[b.size() - 1 - tail]) ++tail;
    while (head + tail < most && a[head] == b[head]) ++head;
  }
};

// Sets `operations` to those that turn the source into the target, left to right. Where there is a
// choice, gaps come after substitutions.
void levenshtein_align(Span<WordId> source, Span<WordId> target,
                       std::vector<Operation>& operations);

size_t levenshtein_distance(std::u32string_view source, std::u32string_view target);

}  // namespace rerank
