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

}  // namespace rerank
