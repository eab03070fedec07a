#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "text/tokens.h"

namespace rerank {

// Every step on a cheapest alignment of a source and a hypothesis, with substitutions costing 1 or
// costing 2: the graph that MaxMatch searches. Node (i, j) has consumed i source tokens and j
// hypothesis tokens.
class EditLattice {
 public:
  // In ascending order of the node that a step comes from.
  enum Step { kAcross, kDelete, kInsert };
  static constexpr std::array<Step, 3> kSteps{kAcross, kDelete, kInsert};

  EditLattice(const Tokens& source, const Tokens& hypothesis);

  size_t rows() const { return source_.size() + 1; }
  size_t columns() const { return hypothesis_.size() + 1; }
  bool has_node(size_t i, size_t j) const { return cells_[i * columns() + j] != 0; }

  // Under how many of the two cost schemes this step leads into (i, j).
  int multiplicity(size_t i, size_t j, Step step) const {
    const unsigned bits = cells_[i * columns() + j] >> step;
    return (bits & 1) + (bits >> kBitsPerScheme & 1);
  }

  // Whether this step into (i, j) keeps a token as it is.
  bool keeps(size_t i, size_t j, Step step) const {
    return step == kAcross && source_[i - 1] == hypothesis_[j - 1];
  }

  static size_t row_before(size_t i, Step step) { return i - (step != kInsert); }
  static size_t column_before(size_t j, Step step) { return j - (step != kDelete); }

 private:
  // For each scheme, a bit for each step and one that marks the node.
  static constexpr int kBitsPerScheme = 4, kNodeBit = 8;

  void add_scheme(int substitution_cost);
  // The columns of row i, first and last, that lie within `spare` of the diagonals between the two
  // corners. A path that strays further has two more gaps for each step of that.
  std::pair<size_t, size_t> band(size_t i, size_t spare) const;

  std::vector<uint64_t> source_, hypothesis_;  // Hashes of the tokens.
  std::vector<uint8_t> cells_;
};

}  // namespace rerank
