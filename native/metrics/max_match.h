#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "metrics/edit_lattice.h"
#include "metrics/m2.h"

namespace rerank {

// The official scorer's search for the edits that best match an annotation.
//
// Its counts depend on accidents of how it keeps its list of arcs: their order, which ones are
// listed twice, which survive a removal. Each accident is reproduced here, and marked "Official".
class MaxMatch {
 public:
  // Nothing, if the graph would have more than options.max_arcs arcs.
  static std::optional<MaxMatch> build(const EditLattice& lattice, const M2Options& options);

  std::vector<Edit> best_edits(const Tokens& hypothesis, const Annotation& gold) const;

 private:
  struct Node {
    uint32_t i, j;
    uint32_t first_arc;  // Arcs are grouped by end node, and sorted by start node.
  };
  struct Arc {
    uint32_t from, to;
    uint16_t length, kept;
    // For each step out of `to`, the longer arc whose route this one set, if it did.
    std::array<uint32_t, 3> extended;

    bool keeps() const { return kept == length; }
  };
  using Before = std::array<uint32_t, 3>;  // For each step, the node it comes from, if any.

  void add_node(const EditLattice& lattice, uint32_t i, uint32_t j, const Before& before,
                uint32_t max_unchanged);
  void list_arcs();
  uint32_t end_of_arcs(uint32_t node) const;
  Edit edit_of(uint32_t arc) const;
  std::vector<double> weigh(const Tokens& hypothesis, const Annotation& gold) const;
  void weigh_insertions(const std::vector<uint32_t>& entries, const Tokens& hypothesis,
                        const std::vector<const GoldEdit*>& gold,
                        std::vector<double>& weights) const;

  std::vector<Node> nodes_;
  std::vector<Arc> arcs_;
  std::vector<uint32_t> list_;  // Arcs as the official scorer lists them, repeats included.
};

}  // namespace rerank
