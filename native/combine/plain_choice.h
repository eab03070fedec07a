// Selecting the edits of the many lists that leave no choice to make.
#pragma once

#include <cstdint>
#include <vector>

#include "core/span.h"
#include "text/edits.h"

namespace rerank {

// Sets `chosen` to the places of the edits with at least this confidence, from left to right.
// Gives false if two of them may clash; or with `needs`, if one is never made without some
// neighbour.
bool choose_plainly(Span<PooledEdit> edits, const double* confidences, double least, bool needs,
                    std::vector<uint32_t>& chosen);

}  // namespace rerank
