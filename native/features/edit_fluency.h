#pragma once

#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "lm/ngram_model.h"

namespace rerank {

// Source tokens [start, end), and what replaces them.
using Replacement = std::tuple<size_t, size_t, std::string>;

constexpr size_t kFluencyColumns = 8;

// Appends, for each edit, the natural log probability of four stretches, each without the edit and
// then with it: the sentence, the phrase, and the phrase with the word before it or after it. Only
// the words whose context an edit changes are scored again.
void score_edits(const NgramModel& model, std::string_view source,
                 const std::vector<Replacement>& edits, std::vector<double>& scores);

}  // namespace rerank
