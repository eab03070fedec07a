// The features of Rozovskaya, Roth and Sammons (2017), Appendix A. None tells what the writer
// chose.
#pragma once

#include "confusion/sites.h"

namespace rerank {

constexpr size_t kMaxSiteFeatures = 96;

// Writes the features of a site that is `width` tokens wide, and returns how many a site has.
size_t site_features(const TaggedText& text, TaskKind kind, size_t position, size_t width,
                     uint32_t* out);

// The numbers of words before and after a site in each n-gram of naive Bayes.
constexpr std::array<std::pair<size_t, size_t>, 9> kNgramShapes{
    {{1, 0}, {0, 1}, {1, 1}, {2, 0}, {0, 2}, {3, 0}, {2, 1}, {1, 2}, {0, 3}}};

// The hash of the words before and after a site, both from left to right.
uint64_t ngram_key(Span<uint32_t> before, Span<uint32_t> after);

void site_ngrams(const TaggedText& text, size_t position, size_t width, uint64_t* out);

}  // namespace rerank
