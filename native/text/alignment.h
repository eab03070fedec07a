#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "text/tokens.h"

namespace rerank {

enum class Operation : uint8_t { kKeep, kSubstitute, kDelete, kInsert };

// The share of two words' characters that lie in their longest common subsequence, from 0 to 1,
// in any case. Only the first 64 characters of each count.
float spelling_similarity(std::string_view a, std::string_view b);

// The cheapest operations that turn the source into the hypothesis, left to right. A substitution
// is the cheaper the more alike its words are spelt. It takes time for each token of the stretch
// that differs, times the cost.
std::vector<Operation> align_tokens(const Tokens& source, const Tokens& hypothesis);

}  // namespace rerank
