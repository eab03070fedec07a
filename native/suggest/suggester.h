#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "text/tokens.h"

namespace rerank {

// Source tokens [start, end), at least one, might become `target`.
struct Suggestion {
  uint32_t start, end;
  std::string target;
  std::array<float, 12> values{};  // One for each of its suggester's columns.
};

// Proposes corrections that no phrase table has seen. Safe to share between threads.
class Suggester {
 public:
  virtual ~Suggester() = default;

  virtual std::vector<std::string> columns() const = 0;
  // Appends to `found`.
  virtual void suggest(const Tokens& sentence, std::vector<Suggestion>& found) const = 0;
};

}  // namespace rerank
