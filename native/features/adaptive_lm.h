// Language models made from an n-best list itself (Hildebrand and Vogel 2008).
#pragma once

#include <vector>

#include "nbest/list_columns.h"

namespace rerank {

constexpr size_t kAdaptiveOrders = 5;

// For each hypothesis and each order from 2 to 6, the mean natural log of its words'
// relative frequencies in the list, given the words before. The sentence's end counts as a word.
std::vector<double> score_adaptively(const ListColumns& lists);

}  // namespace rerank
