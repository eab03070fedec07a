// The words of an operation sequence model (Durrani et al. 2013), which has no jumps here since
// nothing is reordered: "=a" keeps a, "-a" deletes it, "+b" inserts b, and "1>ab" makes b of a. The
// number is the length of the first word in bytes.
#pragma once

#include <string>
#include <string_view>

#include "decoder/lattice.h"

namespace rerank {

void append_operation(const Lattice& lattice, const Step& step, std::string& text);

// The operations that turn one sentence into another, with spaces between them.
std::string operation_sequence(std::string_view source, std::string_view target);

}  // namespace rerank
