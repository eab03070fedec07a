// Phrase extraction and scoring (Koehn, Och and Marcu 2003).
#pragma once

#include "decoder/models/phrase_table.h"
#include "decoder/training/parallel_corpus.h"

namespace rerank {

// The image of a table with every phrase pair of the chosen sentence pairs that agrees with their
// links, and the logs of p(source | target), lex(source | target), p(target | source) and
// lex(target | source). A pair seen with several alignments gets its highest lexical weights.
//
// Most pairs are seen once, so each gives up `discount` of its count, and the phrase probabilities
// are interpolated with the lexical weights. A discount of 0 gives plain relative frequencies.
//
// A source word that was never left as it is counts as having been once, so every word can stay.
//
// A source phrase that occurs once is left out if it is longer than `longest_singleton`.
// The other pairs' scores stay the same.
Bytes extract_phrases(const ParallelCorpus& corpus, Span<uint32_t> chosen, size_t max_length,
                      double discount, size_t longest_singleton);

}  // namespace rerank
