#include "paths/distinct_paths.h"

#include <algorithm>
#include <utility>

namespace rerank {

void DistinctPaths::reset(const SearchGraph& graph, HashWords hash_words) {
  graph_ = &graph;
  hash_words_ = std::move(hash_words);
  lists_.assign(graph.nodes.size(), {});
  candidates_.clear();
  paths_.assign(1, {{0, kNone, kNone}, 0, kNone});
  lists_[0].best = lists_[0].last = 0;
  ranked_.clear();
  seen_.clear(64);
}

uint32_t DistinctPaths::best_path(uint32_t node) {
  Lists& lists = lists_[node];
  if (lists.best != kNone) return lists.best;
  lists.first_candidate = static_cast<uint32_t>(candidates_.size());
  for (uint32_t at = graph_->nodes[node].last_edge; at != kNone; ++lists.candidates) {
    const SearchGraph::Edge& edge = graph_->edges[at];
    candidates_.push_back({graph_->nodes[edge.from].score + edge.score, at, kNone});
    at = edge.previous_edge;
  }
  std::make_heap(candidates_.begin() + lists.first_candidate, candidates_.end());
  return lists.best = find_next(node);
}

uint32_t DistinctPaths::find_next(uint32_t node) {
  Lists& lists = lists_[node];
  const auto heap = [&] { return candidates_.begin() + lists.first_candidate; };
  while (true) {
    if (std::exchange(lists.has_taken, false)) {
      const Candidate taken = heap()[lists.candidates];
      const SearchGraph::Edge& edge = graph_->edges[taken.edge];
      if (const uint32_t before = next_path(edge.from, taken.before); before != kNone) {
        heap()[lists.candidates++] = {paths_[before].score + edge.score, taken.edge, before};
        std::push_heap(heap(), heap() + lists.candidates);
      }
    }
    if (lists.candidates == 0) return kNone;
    std::pop_heap(heap(), heap() + lists.candidates);
    Candidate taken = heap()[--lists.candidates];
    const SearchGraph::Edge& edge = graph_->edges[taken.edge];
    if (taken.before == kNone) taken.before = best_path(edge.from);
    heap()[lists.candidates] = taken;
    lists.has_taken = true;

    uint64_t words = paths_[taken.before].words;
    if (edge.arc != kNone) words = hash_words_(words, edge.arc);
    if (!seen_.insert(extend_hash(words, node)).second) continue;
    const auto path = static_cast<uint32_t>(paths_.size());
    paths_.push_back({taken, words, kNone});
    if (lists.last != kNone) paths_[lists.last].next = path;
    return lists.last = path;
  }
}

bool DistinctPaths::find(uint32_t rank, std::vector<uint32_t>& arcs, double& score) {
  const auto goal = static_cast<uint32_t>(graph_->nodes.size() - 1);
  while (ranked_.size() <= rank) {
    const uint32_t path = ranked_.empty() ? best_path(goal) : next_path(goal, ranked_.back());
    if (path == kNone) return false;
    ranked_.push_back(path);
  }
  score = paths_[ranked_[rank]].score;
  arcs.clear();
  for (uint32_t path = ranked_[rank]; path != 0; path = paths_[path].before) {
    const uint32_t arc = graph_->edges[paths_[path].edge].arc;
    if (arc != kNone) arcs.push_back(arc);
  }
  std::reverse(arcs.begin(), arcs.end());
  return true;
}

}  // namespace rerank
