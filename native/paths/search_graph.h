#pragma once

#include <cstdint>
#include <vector>

namespace rerank {

// The paths that a search kept. Node 0 is the start, and the last node is the goal.
struct SearchGraph {
  struct Node {
    double score;        // Of the best path to it.
    uint32_t last_edge;  // The head of its list of incoming edges.
    uint32_t context;    // Of the n-gram models.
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

}  // namespace rerank
