// A quick look for the few hypotheses that need Python's cleaning.
#pragma once

#include <string_view>

namespace rerank {

// False only if the hypothesis has no markup, look-alike characters, added or missing end, and
// is much like its source.
bool may_have_debris(std::string_view source, std::string_view hypothesis);

}  // namespace rerank
