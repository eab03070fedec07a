// Language models made from an n-best list itself (Hildebrand and Vogel 2008).
#pragma once

#include <string>
#include <vector>

namespace rerank {

constexpr size_t kLeastAdaptiveOrder = 2, kAdaptiveOrders = 5;

// Appends, for each hypothesis and each order from 2 to 6, the mean natural log of its words'
// relative frequencies in the list, given the words before. The sentence's end counts as a word.
void score_adaptively(const std::vector<std::string>& hypotheses, std::vector<double>& scores);

}  // namespace rerank
