// The MaxMatch scorer of Dahlmeier and Ng (2012), for one sentence.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "text/edits.h"
#include "text/tokens.h"

namespace rerank {

struct GoldEdit {
  uint32_t start, end;
  std::vector<std::string> corrections;  // Any one of them is right.

  // Whether the edit has this span and one of these corrections, space for space.
  bool fits(const Edit& edit, const Tokens& hypothesis) const;
};

// One annotator's edits, in file order.
using Annotation = std::vector<GoldEdit>;

struct M2Options {
  uint32_t max_unchanged = 2;
  bool ignore_case_and_spacing = false;
  // The official search needs an arc for each pair of nodes in a stretch that is looping or
  // unrelated to the source. Past this many, the bounded search takes over.
  size_t max_arcs = 2'000'000;
};

struct M2Counts {
  uint32_t correct, proposed, gold;
};

struct M2Result {
  std::vector<M2Counts> counts;  // For each annotator.
  // The gold edits that were made, each as its annotator and its place among that one's edits.
  std::vector<std::pair<uint32_t, uint32_t>> matched;
  bool bounded = false;
};

M2Result count_m2(const Tokens& source, const Tokens& hypothesis,
                  const std::vector<Annotation>& annotations, const M2Options& options);

}  // namespace rerank
