// Simple edit types that need no tagger or dictionary, so they work in any language.
#pragma once

#include <string_view>
#include <vector>

namespace rerank {

// Each operation with each kind, from "M:PUNCT" to "R:OTHER".
const std::vector<std::string_view>& edit_type_names();

// Its place among those names. Both sides must be in lower case.
size_t edit_type(std::string_view original, std::string_view replacement);

}  // namespace rerank
