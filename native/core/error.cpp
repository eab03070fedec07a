#include "core/error.h"

#include <algorithm>

namespace rerank {

void fail_damaged() { throw FormatError("the file is damaged; copy or train it again"); }

void fail_at_line(size_t number, const std::string& problem, std::string_view line) {
  size_t shown = std::min<size_t>(line.size(), 60);
  // Never cut a UTF-8 sequence: the message becomes a Python string.
  while (shown > 0 && shown < line.size() && (line[shown] & 0xC0) == 0x80) --shown;
  throw FormatError("line " + std::to_string(number) + ": " + problem + ", but found \"" +
                    std::string(line.substr(0, shown)) + (shown < line.size() ? "...\"" : "\""));
}

}  // namespace rerank
