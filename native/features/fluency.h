// What an n-gram model makes of hypotheses and edits. Each source is scored once, and then only the
// words whose context has changed.
#pragma once

#include <vector>

#include "lm/ngram_model.h"
#include "nbest/edit_columns.h"

namespace rerank {

// The natural log probability of each word and of the end, row after row.
std::vector<double> score_rows(const NgramModel& model, const ListColumns& lists);

constexpr size_t kFluencyColumns = 8;

// For each edit, the natural log probability of four stretches, each without the edit and then with
// it: the sentence, the phrase, and the phrase with the word before it or after it.
std::vector<double> score_edits(const NgramModel& model, const EditColumns& edits);

}  // namespace rerank
