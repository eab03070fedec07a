// Noun phrases and subjects, found from tags by rule, in place of the paper's shallow parser.
#pragma once

#include <optional>

#include "confusion/tagged_text.h"

namespace rerank {

// The head of the noun phrase whose words after any determiner begin here.
std::optional<size_t> head_from(const TaggedText& text, size_t first);

// The same for a phrase that may begin with determiners, or be a pronoun.
std::optional<size_t> object_from(const TaggedText& text, size_t first);

struct Subject {
  size_t head;
  uint32_t determiner = 0;
  bool conjoined = false;
};

std::optional<Subject> subject_of(const TaggedText& text, size_t verb);

}  // namespace rerank
