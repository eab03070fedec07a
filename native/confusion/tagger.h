// A greedy part-of-speech tagger, a hundred times as fast as a neural one, for native text in bulk.
#pragma once

#include <array>
#include <vector>

#include "confusion/tags.h"
#include "core/span.h"
#include "text/tokens.h"

namespace rerank {

// What the tagger sees of a token.
struct Spelling {
  explicit Spelling(std::string_view token);

  uint32_t word, shape, prefix;  // The word is in lower case.
  std::array<uint32_t, 4> suffixes;
  bool ends_in_s;
};

constexpr size_t kTaggerFeatures = 19;

// Of the token at `at`, given the tags before it. Stored taggers depend on them.
std::array<uint32_t, kTaggerFeatures> tagger_features(Span<Spelling> sentence, size_t at,
                                                      const Tag* tags);

// With no weights, every tag is X.
void tag_sentence(Span<Spelling> sentence, Span<int16_t> weights, Tag* tags);

}  // namespace rerank
