// The lazy k-best algorithm of Huang and Chiang (2005), made to count sentences, not derivations.
//
// Most derivations only cut the same words into other phrases. Each node therefore lists only the
// best path for each distinct word sequence that reaches it. That loses nothing, since what follows
// a node scores the same for every path into it, and it keeps the work proportional to k.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/scratch_index.h"
#include "paths/search_graph.h"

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
  // A path into the edge's start, followed by the edge.
  struct Candidate {
    double score;
    uint32_t edge;
    uint32_t before;  // In `paths_`. kNone stands for the best, which may not be found yet.

    bool operator<(const Candidate& other) const {
      return score != other.score ? score < other.score : edge > other.edge;
    }
  };
  struct Path : Candidate {
    uint64_t words;  // Their hash.
    uint32_t next;   // The node's next best path, once that is found.
  };
  struct Lists {
    uint32_t best = kNone, last = kNone;           // Of the paths that are found.
    uint32_t first_candidate = 0, candidates = 0;  // A heap.
    // The last that was taken lies past the heap. Its successor is queued only when another path
    // is wanted.
    bool has_taken = false;
  };

  uint32_t best_path(uint32_t node);
  // The node's path after this one, or kNone.
  uint32_t next_path(uint32_t node, uint32_t path) {
    return paths_[path].next != kNone ? paths_[path].next : find_next(node);
  }
  uint32_t find_next(uint32_t node);

  const SearchGraph* graph_ = nullptr;
  HashWords hash_words_;
  std::vector<Lists> lists_;  // By node.
  std::vector<Candidate> candidates_;
  std::vector<Path> paths_;
  std::vector<uint32_t> ranked_;  // The goal's.
  ScratchIndex seen_;             // Pairs of a node and a word sequence.
};

}  // namespace rerank
