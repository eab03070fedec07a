// The alignment of a source, a hypothesis and a reference that the I-measure counts in (Felice and
// Briscoe 2015). A column costs the sum over its pairs: 3 for different tokens, 2 for a gap.
#pragma once

#include <cstdint>
#include <vector>

namespace rerank {

// Tokens as numbers, equal where the tokens are. None is 0.
using Symbols = std::vector<uint32_t>;

// Columns by what the hypothesis did. One in which all three differ is a false positive and a false
// negative, and is counted in `both` too.
struct ColumnCounts {
  uint32_t true_positives = 0, true_negatives = 0, false_positives = 0, false_negatives = 0,
           both = 0;
  bool bounded = false;  // From two pairwise alignments, since the true one was too costly.
};

// Ties are broken as the official scorer breaks them. The cost is quadratic, unless all three
// sentences are unrelated.
ColumnCounts count_columns(const Symbols& source, const Symbols& hypothesis,
                           const Symbols& reference);

}  // namespace rerank
