// The lazy k-best algorithm of Huang and Chiang (2005), made to count sentences, not derivations.
//
// Most derivations only cut the same words into other phrases. Each node therefore lists only the
// best path for each distinct word sequence that reaches it. That loses nothing, since what follows
// a node scores the same for every path into it, and it keeps the work proportional to k.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <vector>

#include "core/key_index.h"
#include "core/search_graph.h"

namespace rerank {

// Keeps its memory between sentences: one per thread.
class DistinctPaths {
 public:
  // From the hash of some words and an arc, the hash of those words followed by the arc's.
  using HashWords = std::function<uint64_t(uint64_t, uint32_t)>;

  // The graph must outlive the calls of `find`.
  void reset(const SearchGraph& graph, HashWords hash_words);

  // Gives the arcs and the score of the sentence with this rank, from 0, if there is one.
  bool find(uint32_t rank, std::vector<uint32_t>& arcs, double& score);

 private:
  // The path of this rank into the edge's start, followed by the edge.
  struct Path {
    double score;
    uint32_t edge, rank;
    uint64_t words;  // Their hash, once the path is found.

    bool operator<(const Path& other) const {
      return score != other.score ? score < other.score : edge > other.edge;
    }
  };
  struct Lists {
    std::vector<Path> found, candidates;
    Path last_taken;  // Its successor is queued only when another path is wanted.
  };

  // The node's path of this rank, or null. Valid until the next call.
  const Path* path(uint32_t node, uint32_t rank);
  bool find_next(uint32_t node, Lists& lists);
  Lists& lists_of(uint32_t node);

  const SearchGraph* graph_ = nullptr;
  HashWords hash_words_;
  KeyIndex visited_;  // Numbers the nodes that have lists.
  std::deque<Lists> lists_;
  KeyIndex seen_;  // Pairs of a node and a word sequence.
};

}  // namespace rerank
