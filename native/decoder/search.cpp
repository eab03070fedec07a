#include "decoder/search.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <tuple>

#include "core/interrupt.h"

namespace rerank {

namespace {

// In units, and for each doubling of the beam. With the default beam, they give nearly always the
// same best sentence as a far wider search, and 98% of its ten best.
constexpr double kWidth = 0.9, kSlack = 0.05;
// What the models are hoped to take off for an edit's word, in units; and for a kept word, as a
// share of what they take off for it in the source.
constexpr double kEditCost = 1, kKeptCost = 0.7;

// With no wider a beam than this, any sentence takes well under a second.
constexpr size_t kQuickBeam = 100;

}  // namespace

const SearchGraph& Search::run(const Lattice& lattice, Transitions& transitions, size_t beam) {
  lattice_ = &lattice;
  transitions_ = &transitions;
  beam_ = beam;
  const double scale = unit_ > 0 ? unit_ * std::log2(beam + 2.0) : HUGE_VAL;
  width_ = kWidth * scale;
  slack_ = kSlack * scale;
  pruned_ = false;
  graph_.nodes.assign(1, {0, kNone, Transitions::kStart});
  graph_.edges.clear();
  stacks_.assign(1, 0);
  first_in_stack_ = {0, 1};

  hopes_.assign(lattice.steps.size(), -kEditCost * unit_);
  Transitions::Transition copy{0, Transitions::kStart, 0};
  for (uint32_t at = 0; at < lattice.source.size(); ++at) {
    copy = transitions.follow(copy.next, at);
    hopes_[at] = copy.score * kKeptCost;
  }
  sort_arcs();

  size_t last = 0;
  for (uint32_t end = 1; end <= lattice.source.size(); ++end) {
    if (beam == 0 || beam > kQuickBeam) check_interrupt();
    const size_t first = last;
    while (last < arcs_.size() && lattice.arcs[arcs_[last]].end == end) ++last;
    fill_stack(Span(arcs_).slice(first, last));
    close_stack();
  }
  add_goal();
  return graph_;
}

// Good arcs come first, so that the floor rises early.
void Search::sort_arcs() {
  arc_hopes_.clear();
  for (const Arc& arc : lattice_->arcs) {
    double& hope = arc_hopes_.emplace_back(arc.score);
    for (const uint32_t step : lattice_->steps_of(arc)) hope += hopes_[step];
  }
  arcs_.resize(lattice_->arcs.size());
  std::iota(arcs_.begin(), arcs_.end(), 0);
  std::sort(arcs_.begin(), arcs_.end(), [&](uint32_t a, uint32_t b) {
    const Arc &x = lattice_->arcs[a], &y = lattice_->arcs[b];
    return std::tie(x.end, y.score, a) < std::tie(y.end, x.score, b);
  });
}

// Each arc is first scored after the best node at its start. That foretells how it will do after
// the others, which are tried only while they come near the beam.
void Search::fill_stack(Span<uint32_t> arcs) {
  first_node_ = static_cast<uint32_t>(graph_.nodes.size());
  recombined_.clear();
  best_scores_.clear();
  floor_ = -HUGE_VAL;
  gains_.clear();
  for (const uint32_t arc : arcs) {
    const uint32_t best = stacks_[first_in_stack_[lattice_->arcs[arc].start]];
    gains_.push_back(extend(best, arc, floor_ - slack_));
  }
  for (size_t n = 0; n < arcs.size(); ++n) {
    const uint32_t start = lattice_->arcs[arcs[n]].start;
    for (uint32_t at = first_in_stack_[start] + 1; at < first_in_stack_[start + 1]; ++at) {
      if (graph_.nodes[stacks_[at]].score + gains_[n] + slack_ < floor_) {
        pruned_ = true;
        break;
      }
      extend(stacks_[at], arcs[n], floor_ - slack_);
    }
  }
}

// Returns the arc's score after this node, or gives up once the path seems to end below `least`.
double Search::extend(uint32_t from, uint32_t arc, double least) {
  const double before = graph_.nodes[from].score;
  double score = lattice_->arcs[arc].score, hope = before + arc_hopes_[arc];
  Transitions::Transition last{0, graph_.nodes[from].context, 0};
  for (const uint32_t step : lattice_->steps_of(lattice_->arcs[arc])) {
    if (hope < least) {
      pruned_ = true;
      return -HUGE_VAL;
    }
    last = transitions_->follow(last.next, step);
    score += last.score;
    hope += last.score - hopes_[step];
  }
  if (before + score >= floor_) {
    add_edge(from, arc, score, last.next);
  } else {
    pruned_ = true;
  }
  return score;
}

void Search::add_edge(uint32_t from, uint32_t arc, double score, Transitions::Context context) {
  const auto [index, added] = recombined_.insert(context);
  if (added) graph_.nodes.push_back({-HUGE_VAL, kNone, context});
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
  floor_ = best_scores_.front() - width_;
  if (best_scores_.size() == beam_) floor_ = std::max(floor_, best_scores_.back());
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
  pruned_ = pruned_ || stacks_.size() - first < graph_.nodes.size() - first_node_;
  first_in_stack_.push_back(static_cast<uint32_t>(stacks_.size()));
}

void Search::add_goal() {
  SearchGraph::Node goal{-HUGE_VAL, kNone, kNone};
  for (size_t at = first_in_stack_[first_in_stack_.size() - 2]; at < stacks_.size(); ++at) {
    const SearchGraph::Node& from = graph_.nodes[stacks_[at]];
    const double score = transitions_->follow(from.context, Transitions::kEnd).score;
    graph_.edges.push_back({score, stacks_[at], kNone, goal.last_edge});
    goal.score = std::max(goal.score, from.score + score);
    goal.last_edge = static_cast<uint32_t>(graph_.edges.size() - 1);
  }
  graph_.nodes.push_back(goal);
}

}  // namespace rerank
