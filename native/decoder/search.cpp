#include "decoder/search.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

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
constexpr size_t kMostTrials = 64, kMostCounted = 48;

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
  for (uint32_t at = 0; at < lattice.source.size(); ++at) {
    hopes_[at] = transitions[at].score * kKeptCost;
  }
  sort_arcs();

  for (uint32_t end = 1; end <= lattice.source.size(); ++end) {
    if (beam == 0 || beam > kQuickBeam) check_interrupt();
    fill_stack(Span(arcs_).slice(first_arcs_[end], first_arcs_[end + 1]));
    close_stack();
  }
  add_goal();
  return graph_;
}

// Good arcs come first, so that the floor rises early.
void Search::sort_arcs() {
  const std::vector<Arc>& arcs = lattice_->arcs;
  arc_hopes_.resize(arcs.size());
  first_arcs_.assign(lattice_->source.size() + 3, 0);
  for (size_t at = 0; at < arcs.size(); ++at) {
    double hope = arcs[at].score;
    for (const uint32_t step : lattice_->steps_of(arcs[at])) hope += hopes_[step];
    arc_hopes_[at] = hope;
    ++first_arcs_[arcs[at].end + 2];
  }
  std::partial_sum(first_arcs_.begin(), first_arcs_.end(), first_arcs_.begin());
  arcs_.resize(arcs.size());
  for (uint32_t at = 0; at < arcs.size(); ++at) arcs_[first_arcs_[arcs[at].end + 1]++] = at;
  for (size_t end = 1; end <= lattice_->source.size(); ++end) {
    keys_.clear();
    for (size_t at = first_arcs_[end]; at < first_arcs_[end + 1]; ++at) {
      keys_.push_back(arcs[arcs_[at]].score);
    }
    sort_by_keys(arcs_.data() + first_arcs_[end]);
  }
}

// Stable, and from the highest key. Few are quickest to sort by counting, which has no branches.
void Search::sort_by_keys(uint32_t* items) {
  const size_t size = keys_.size();
  const double* keys = keys_.data();
  unsorted_.assign(items, items + size);
  if (size > kMostCounted) {
    std::iota(items, items + size, 0);
    std::stable_sort(items, items + size,
                     [&](uint32_t a, uint32_t b) { return keys[a] > keys[b]; });
    for (size_t at = 0; at < size; ++at) items[at] = unsorted_[items[at]];
    return;
  }
  uint8_t ties[kMostCounted] = {};
  for (size_t at = 0; at < size; ++at) {
    size_t higher = 0;
    for (size_t other = 0; other < size; ++other) higher += keys[other] > keys[at];
    items[higher + ties[higher]++] = unsorted_[at];
  }
}

// Each arc is first scored after the best node at its start. That foretells how it will do after
// the others, which are tried only while they come near the beam.
//
// Many trials run together, so that the models can answer them together. They are then judged in
// order, each against the floor that those before it have raised.
void Search::fill_stack(Span<uint32_t> arcs) {
  first_node_ = static_cast<uint32_t>(graph_.nodes.size());
  recombined_.clear(arcs.size());
  best_scores_.clear();
  floor_ = -HUGE_VAL;
  gains_.clear();
  const auto stack_of = [&](size_t place) {
    return &first_in_stack_[lattice_->arcs[arcs[place]].start];
  };
  for (const size_t last : {size_t{1}, arcs.size()}) {
    trials_.clear();
    for (size_t place = gains_.size(); place < last; ++place) {
      add_trial(stacks_[*stack_of(place)], arcs[place]);
    }
    run_trials();
    for (const Trial& trial : trials_) gains_.push_back(judge(trial));
  }

  const auto is_hopeless = [&](uint32_t from, size_t place) {
    const bool hopeless = graph_.nodes[from].score + gains_[place] + slack_ < floor_;
    pruned_ |= hopeless;
    return hopeless;
  };
  const auto finish_trials = [&] {
    run_trials();
    for (size_t at = 0; at < trials_.size(); ++at) {
      if (!is_hopeless(trials_[at].from, places_[at])) judge(trials_[at]);
    }
    trials_.clear();
    places_.clear();
  };
  trials_.clear();
  for (uint32_t place = 0; place < arcs.size(); ++place) {
    const uint32_t* stack = stack_of(place);
    for (uint32_t at = stack[0] + 1; at < stack[1] && !is_hopeless(stacks_[at], place); ++at) {
      add_trial(stacks_[at], arcs[place]);
      places_.push_back(place);
      if (trials_.size() == kMostTrials) finish_trials();
    }
  }
  finish_trials();
}

void Search::add_trial(uint32_t from, uint32_t arc) {
  const SearchGraph::Node& node = graph_.nodes[from];
  const Span<uint32_t> steps = lattice_->steps_of(lattice_->arcs[arc]);
  const double hope = node.score + arc_hopes_[arc];
  trials_.push_back({from, arc, steps.begin(), steps.end(), node.context, kNone,
                     lattice_->arcs[arc].score, hope, hope});
}

// A trial gives up once its path seems to end too far below the floor.
void Search::run_trials() {
  const double least = floor_ - slack_;
  Transitions& transitions = *transitions_;
  const auto advance = [&](Trial& trial) {  // Gives whether it must wait for an answer.
    do {
      if (!transitions.is_known(trial.transition)) return true;
      const Transitions::Transition& next = transitions[trial.transition];
      trial.context = next.next;
      trial.score += next.score;
      trial.hope += next.score - hopes_[*trial.step];
      if (++trial.step == trial.last_step) return false;
      trial.least_hope = std::min(trial.least_hope, trial.hope);
      if (trial.hope < least) return false;
      trial.transition = transitions.ask(trial.context, *trial.step);
    } while (true);
  };
  if (waiting_.size() < trials_.size()) waiting_.resize(trials_.size());
  size_t count = 0;
  for (Trial& trial : trials_) {
    if (trial.hope < least) continue;
    trial.transition = transitions.ask(trial.context, *trial.step);
    waiting_[count] = &trial;
    count += advance(trial);
  }
  while (count > 0) {
    transitions.answer();
    for (size_t at = 0, before = std::exchange(count, 0); at < before; ++at) {
      waiting_[count] = waiting_[at];
      count += advance(*waiting_[at]);
    }
  }
}

// Adds its edge if that is good enough. Returns the arc's score, unless it was given up.
double Search::judge(const Trial& trial) {
  if (trial.least_hope < floor_ - slack_) {
    pruned_ = true;
    return -HUGE_VAL;
  }
  if (graph_.nodes[trial.from].score + trial.score >= floor_) {
    add_edge(trial.from, trial.arc, trial.score, trial.context);
  } else {
    pruned_ = true;
  }
  return trial.score;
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
  keys_.clear();
  for (uint32_t node = first_node_; node < graph_.nodes.size(); ++node) {
    if (!(graph_.nodes[node].score >= floor_)) continue;
    stacks_.push_back(node);
    keys_.push_back(graph_.nodes[node].score);
  }
  sort_by_keys(stacks_.data() + first);
  if (beam_ > 0) stacks_.resize(std::min(stacks_.size(), first + beam_));
  pruned_ = pruned_ || stacks_.size() - first < graph_.nodes.size() - first_node_;
  first_in_stack_.push_back(static_cast<uint32_t>(stacks_.size()));
}

void Search::add_goal() {
  SearchGraph::Node goal{-HUGE_VAL, kNone, kNone};
  const size_t first = first_in_stack_[first_in_stack_.size() - 2];
  for (size_t at = first; at < stacks_.size(); ++at) {
    transitions_->ask(graph_.nodes[stacks_[at]].context, Transitions::kEnd);
  }
  for (size_t at = first; at < stacks_.size(); ++at) {
    const SearchGraph::Node& from = graph_.nodes[stacks_[at]];
    const double score = transitions_->follow(from.context, Transitions::kEnd).score;
    graph_.edges.push_back({score, stacks_[at], kNone, goal.last_edge});
    goal.score = std::max(goal.score, from.score + score);
    goal.last_edge = static_cast<uint32_t>(graph_.edges.size() - 1);
  }
  graph_.nodes.push_back(goal);
}

}  // namespace rerank
