#pragma once

#include <vector>

#include "decoder/training/parallel_corpus.h"

namespace rerank {

// Sets the links of every pair.
//
// Most words are copied, so those well away from any change are linked to their copies at once.
// Only the stretches around changes are aligned statistically, in both directions.
void align_words(ParallelCorpus& corpus, size_t jobs);

// The grow-diag-final-and heuristic (Koehn et al. 2005). Each argument gives, for each word of its
// side, a position on the other side or -1.
std::vector<Link> symmetrise(const std::vector<int>& by_source, const std::vector<int>& by_target);

}  // namespace rerank
