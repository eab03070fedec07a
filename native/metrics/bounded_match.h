#pragma once

#include <vector>

#include "metrics/edit_lattice.h"
#include "metrics/m2.h"

namespace rerank {

// The edits that MaxMatch is meant to find (most gold matches, then fewest steps outside them, then
// fewest edits), in time linear in the lattice. It lacks the official search's accidents, so on
// rare ties its counts differ.
std::vector<Edit> bounded_match(const EditLattice& lattice, const Tokens& hypothesis,
                                const Annotation& gold, uint32_t max_unchanged);

}  // namespace rerank
