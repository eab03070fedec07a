// Phrase-table fill-up (Bisazza, Ruiz and Federico 2011).
#pragma once

#include "decoder/models/phrase_table.h"

namespace rerank {

// The image of a table with all the pairs of `own`, and those of `other` that it lacks. A last
// score is added, which is 0 for the former and 1 for the latter.
Bytes fill_up(const PhraseTable& own, const PhraseTable& other);

}  // namespace rerank
