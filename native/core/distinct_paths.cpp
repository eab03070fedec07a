#include "core/distinct_paths.h"

#include <algorithm>

namespace rerank {

void DistinctPaths::reset(const SearchGraph& graph, HashWords hash_words) {
  graph_ = &graph;
  hash_words_ = std::move(hash_words);
  visited_.clear();
  seen_.clear();
}

DistinctPaths::Lists& DistinctPaths::lists_of(uint32_t node) {
  const auto [index, added] = visited_.insert(node);
  if (index == lists_.size()) lists_.emplace_back();
  Lists& lists = lists_[index];
  if (!added) return lists;
  lists.found.clear();
  lists.candidates.clear();
  lists.last_taken.edge = kNone;
  if (node == 0) lists.found.push_back({0, kNone, 0, 0});
  for (uint32_t at = graph_->nodes[node].last_edge; at != kNone;) {
    const SearchGraph::Edge& edge = graph_->edges[at];
    lists.candidates.push_back({graph_->nodes[edge.from].score + edge.score, at, 0, 0});
    at = edge.previous_edge;
  }
  std::make_heap(lists.candidates.begin(), lists.candidates.end());
  return lists;
}

const DistinctPaths::Path* DistinctPaths::path(uint32_t node, uint32_t rank) {
  Lists& lists = lists_of(node);
  while (lists.found.size() <= rank) {
    if (!find_next(node, lists)) return nullptr;
  }
  return &lists.found[rank];
}

bool DistinctPaths::find_next(uint32_t node, Lists& lists) {
  std::vector<Path>& heap = lists.candidates;
  for (Path& taken = lists.last_taken;;) {
    if (taken.edge != kNone) {
      const SearchGraph::Edge& edge = graph_->edges[taken.edge];
      if (const Path* before = path(edge.from, taken.rank + 1)) {
        heap.push_back({before->score + edge.score, taken.edge, taken.rank + 1, 0});
        std::push_heap(heap.begin(), heap.end());
      }
      taken.edge = kNone;
    }
    if (heap.empty()) return false;
    std::pop_heap(heap.begin(), heap.end());
    taken = heap.back();
    heap.pop_back();

    const SearchGraph::Edge& edge = graph_->edges[taken.edge];
    taken.words = path(edge.from, taken.rank)->words;
    if (edge.arc != kNone) taken.words = hash_words_(taken.words, edge.arc);
    if (seen_.insert(extend_hash(taken.words, node)).second) {
      lists.found.push_back(taken);
      return true;
    }
  }
}

bool DistinctPaths::find(uint32_t rank, std::vector<uint32_t>& arcs, double& score) {
  const Path* step = path(static_cast<uint32_t>(graph_->nodes.size() - 1), rank);
  if (!step) return false;
  score = step->score;
  arcs.clear();
  while (step->edge != kNone) {
    const SearchGraph::Edge& edge = graph_->edges[step->edge];
    if (edge.arc != kNone) arcs.push_back(edge.arc);
    step = path(edge.from, step->rank);
  }
  std::reverse(arcs.begin(), arcs.end());
  return true;
}

}  // namespace rerank
