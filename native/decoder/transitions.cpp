#include "decoder/transitions.h"

#include <cmath>

namespace rerank {

void Transitions::reset(const Lattice& lattice) {
  lattice_ = &lattice;
  known_.clear();
  contexts_.clear();
  transitions_.clear();
  log_probs_.clear();
  states_.clear();
  for (size_t model = 0; model < models_.size(); ++model) {
    state_[model] = models_[model].sentence_start();
  }
  context_of_state();
}

void Transitions::add(Context context, uint32_t step) {
  const auto first = static_cast<uint32_t>(log_probs_.size());
  const auto symbol = [&](size_t model) {
    return step == kEnd ? kSentenceEnd : models_.symbol(model, *lattice_, step);
  };
  for (size_t model = 0; model < models_.size(); ++model) {
    state_[model] = states_[context * models_.size() + model];
    models_[model].automaton().prefetch(state_[model], symbol(model));
  }
  double score = 0;
  for (size_t model = 0; model < models_.size(); ++model) {
    const WordId word = symbol(model);
    log_probs_.push_back(word == kNone ? 0 : models_[model].advance(state_[model], word));
    score += models_.weight(model) * log_probs_.back();
    models_[model].automaton().prefetch(state_[model]);
  }
  if (!(std::abs(score) < 1e30)) fail_damaged();
  transitions_.push_back({score, context_of_state(), first});
}

Transitions::Context Transitions::context_of_state() {
  uint64_t key = 0;
  for (const LmState state : state_) key = extend_hash(key, state);
  const auto [context, added] = contexts_.insert(key);
  if (added) states_.insert(states_.end(), state_.begin(), state_.end());
  return context;
}

}  // namespace rerank
