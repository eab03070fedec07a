// Pieces of the parsers for line-based model files.
#pragma once

#include <algorithm>
#include <charconv>
#include <optional>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/portable.h"

namespace rerank {

// Calls `visit` with each line of a block of whole lines, without its LF.
template <class Visit>
void for_each_line(std::string_view block, Visit visit) {
  while (!block.empty()) {
    const size_t end = std::min(block.find('\n'), block.size());
    visit(block.substr(0, end));
    block.remove_prefix(std::min(end + 1, block.size()));
  }
}

// Splits at spaces and tabs only: other tools' words may hold a no-break space.
inline void split_fields(std::string_view line, std::vector<std::string_view>& fields) {
  fields.clear();
  size_t start = 0;
  for (size_t at = 0; at <= line.size(); ++at) {
    if (at < line.size() && line[at] != ' ' && line[at] != '\t') continue;
    if (at > start) fields.push_back(line.substr(start, at - start));
    start = at + 1;
  }
}

// The number that is the whole of `text`, whatever the locale.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  Number value{};
  const char* end = text.data() + text.size();
  std::from_chars_result result;
  if constexpr (std::is_integral_v<Number>) {
    result = std::from_chars(text.data(), end, value);
  } else {
    result = read_double(text.data(), end, value);
  }
  if (result.ec != std::errc{} || result.ptr != end) return std::nullopt;
  return value;
}

}  // namespace rerank
