#include "decoder/search.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <tuple>

namespace rerank {

const SearchGraph& Search::run(const Lattice& lattice, size_t beam) {
  beam_ = beam;
  graph_.nodes.assign(1, {0, kNone});
  graph_.edges.clear();
  states_.clear();
  for (size_t model = 0; model < models_.size(); ++model) {
    states_.push_back(models_[model].sentence_start());
  }
  stacks_.assign(1, 0);
  first_in_stack_ = {0, 1};
  sort_arcs(lattice);

  auto next = arcs_.begin();
  for (uint32_t end = 1; end <= lattice.source.size(); ++end) {
    first_node_ = static_cast<uint32_t>(graph_.nodes.size());
    recombined_.clear();
    best_scores_.clear();
    floor_ = -HUGE_VAL;
    for (; next != arcs_.end() && lattice.arcs[*next].end == end; ++next) {
      const Arc& arc = lattice.arcs[*next];
      for (uint32_t at = first_in_stack_[arc.start]; at < first_in_stack_[arc.start + 1]; ++at) {
        if (models_.only_penalise() && graph_.nodes[stacks_[at]].score + arc.score < floor_) break;
        extend(lattice, stacks_[at], *next);
      }
    }
    close_stack();
  }
  add_goal();
  return graph_;
}

// Good arcs come first, so that the floor rises early.
void Search::sort_arcs(const Lattice& lattice) {
  arcs_.resize(lattice.arcs.size());
  std::iota(arcs_.begin(), arcs_.end(), 0);
  std::sort(arcs_.begin(), arcs_.end(), [&](uint32_t a, uint32_t b) {
    const Arc &x = lattice.arcs[a], &y = lattice.arcs[b];
    return std::tie(x.end, y.score, a) < std::tie(y.end, x.score, b);
  });
}

void Search::extend(const Lattice& lattice, uint32_t from, uint32_t arc) {
  const double needed = floor_ - graph_.nodes[from].score;
  double score = lattice.arcs[arc].score;
  for (size_t model = 0; model < models_.size(); ++model) {
    LmState state = states_[from * models_.size() + model];
    for (const WordId word : lattice.target(lattice.arcs[arc])) {
      score +=
          models_.weight(model) * models_[model].advance(state, models_.id(model, lattice, word));
      if (score < needed && models_.only_penalise()) return;
    }
    state_[model] = state;
  }
  if (!(std::abs(score) < 1e30)) fail_damaged();
  if (score >= needed) add_edge(from, arc, score);
}

void Search::add_edge(uint32_t from, uint32_t arc, double score) {
  uint64_t key = 0;
  for (const LmState state : state_) key = extend_hash(key, state);
  const auto [index, added] = recombined_.insert(key);
  if (added) {
    graph_.nodes.push_back({-HUGE_VAL, kNone});
    states_.insert(states_.end(), state_.begin(), state_.end());
  }
  SearchGraph::Node& node = graph_.nodes[first_node_ + index];
  graph_.edges.push_back({score, from, arc, node.last_edge});
  node.last_edge = static_cast<uint32_t>(graph_.edges.size() - 1);
  const double total = graph_.nodes[from].score + score;
  if (total <= node.score) return;
  if (beam_ > 0) raise_floor(node.score, total);
  node.score = total;
}

void Search::raise_floor(double old_score, double new_score) {
  const auto place = [&](double score) {
    return std::lower_bound(best_scores_.begin(), best_scores_.end(), score, std::greater<>());
  };
  if (const auto old = place(old_score); old != best_scores_.end()) best_scores_.erase(old);
  best_scores_.insert(place(new_score), new_score);
  if (best_scores_.size() > beam_) best_scores_.pop_back();
  if (best_scores_.size() == beam_) floor_ = best_scores_.back();
}

void Search::close_stack() {
  const size_t first = stacks_.size();
  for (uint32_t node = first_node_; node < graph_.nodes.size(); ++node) {
    if (graph_.nodes[node].score >= floor_) stacks_.push_back(node);
  }
  std::sort(stacks_.begin() + first, stacks_.end(), [&](uint32_t a, uint32_t b) {
    return std::tie(graph_.nodes[b].score, a) < std::tie(graph_.nodes[a].score, b);
  });
  if (beam_ > 0) stacks_.resize(std::min(stacks_.size(), first + beam_));
  first_in_stack_.push_back(static_cast<uint32_t>(stacks_.size()));
}

void Search::add_goal() {
  SearchGraph::Node goal{-HUGE_VAL, kNone};
  for (size_t at = first_in_stack_[first_in_stack_.size() - 2]; at < stacks_.size(); ++at) {
    const uint32_t from = stacks_[at];
    double score = 0;
    for (size_t model = 0; model < models_.size(); ++model) {
      LmState state = states_[from * models_.size() + model];
      score += models_.weight(model) * models_[model].advance(state, kSentenceEnd);
    }
    graph_.edges.push_back({score, from, kNone, goal.last_edge});
    goal = {std::max(goal.score, graph_.nodes[from].score + score),
            static_cast<uint32_t>(graph_.edges.size() - 1)};
  }
  graph_.nodes.push_back(goal);
}

}  // namespace rerank
