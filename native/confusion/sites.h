// The places where a writer chose among confusable words.
#pragma once

#include <vector>

#include "confusion/tagged_text.h"

namespace rerank {

enum class TaskKind { kWords, kArticles, kAgreement };

// An article's choice is 0 for none, 1 for "a" or "an" and 2 for "the". A verb's is 0 for the third
// person singular, 1 for the rest of the present, 2 for "was" and 3 for "were".
struct Sites {
  std::vector<uint32_t> positions;
  std::vector<uint8_t> choices;
};

// For kWords, a choice is a place in `words`, which are hashes. "to" before a verb is no site.
Sites find_sites(const TaggedText& text, TaskKind kind, const std::vector<uint32_t>& words);

constexpr size_t site_width(TaskKind kind, uint8_t choice) {
  return kind != TaskKind::kArticles || choice != 0;
}

}  // namespace rerank
