#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace rerank {

// Input that cannot be used. The message is for users; Python adds the file's name.
class FormatError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

[[noreturn]] void fail_damaged();

// "line 3: <problem>, but found "<the start of the line>"".
[[noreturn]] void fail_at_line(size_t number, const std::string& problem, std::string_view line);

}  // namespace rerank
