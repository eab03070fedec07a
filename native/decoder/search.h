#pragma once

#include <cstdint>
#include <vector>

#include "decoder/lattice.h"
#include "decoder/target_models.h"

namespace rerank {

// The paths that a search kept. A node is a source position with a state of each LM. Node 0 is the
// start, and the last node is the goal.
struct SearchGraph {
  struct Node {
    double score;        // Of the best path to it.
    uint32_t last_edge;  // The head of its list of incoming edges.
  };
  struct Edge {
    double score;
    uint32_t from;
    uint32_t arc;  // kNone on the edges into the goal, which end the sentence.
    uint32_t previous_edge;
  };

  std::vector<Node> nodes;
  std::vector<Edge> edges;
};

// Monotone beam search with recombination. It keeps its memory between sentences: one per thread.
class Search {
 public:
  explicit Search(const TargetModels& models) : models_(models), state_(models.size()) {}

  // Keeps the best `beam` nodes at each position, or all if it is 0. The result is valid until the
  // next call. Nodes at one position differ in their words, so whenever anything was pruned, the
  // graph still holds `beam` distinct sentences.
  const SearchGraph& run(const Lattice& lattice, size_t beam);

 private:
  void sort_arcs(const Lattice& lattice);
  void extend(const Lattice& lattice, uint32_t from, uint32_t arc);
  void add_edge(uint32_t from, uint32_t arc, double score);
  void raise_floor(double old_score, double new_score);
  void close_stack();
  void add_goal();

  const TargetModels& models_;
  size_t beam_ = 0;
  SearchGraph graph_;
  std::vector<LmState> states_;  // By node, then model.
  std::vector<uint32_t> arcs_;   // By end, then score from the best.
  // The surviving nodes of position p, best first, are stacks_[first_in_stack_[p]] and on.
  std::vector<uint32_t> stacks_, first_in_stack_;

  // The position being filled.
  uint32_t first_node_ = 0;
  KeyIndex recombined_;
  std::vector<double> best_scores_;  // Of its best `beam_` nodes, descending.
  double floor_ = 0;                 // Below this, a path cannot enter the beam.
  std::vector<LmState> state_;
};

}  // namespace rerank
