#pragma once

#include <cstdint>
#include <vector>

#include "text/tokens.h"

namespace rerank {

// Source tokens [start, end) become hypothesis tokens [from, to).
struct Edit {
  uint32_t start, end, from, to;
};

// The edits that turn the source into the hypothesis, left to right. They are as small as they can
// be while each still makes sense alone, so that systems which make the same change agree on it.
std::vector<Edit> extract_edits(const Tokens& source, const Tokens& hypothesis);

struct PooledEdit {
  uint32_t start, end;
  std::string replacement;
  std::vector<uint32_t> makers;  // Positions among the hypotheses, ascending.
};

// Each distinct edit of these hypotheses once, in order of first appearance. Insertions or
// deletions that give the same sentence are one edit, cut so that it fits beside its makers' other
// edits, or failing that, beside its first maker's.
std::vector<PooledEdit> pool_edits(std::string_view source,
                                   const std::vector<std::string_view>& hypotheses);

}  // namespace rerank
