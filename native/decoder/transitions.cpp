#include "decoder/transitions.h"

#include <algorithm>
#include <cmath>

namespace rerank {

void Transitions::reset(const Lattice& lattice) {
  lattice_ = &lattice;
  known_.clear();
  contexts_.clear();
  transitions_.clear();
  log_probs_.clear();
  states_.clear();
  std::fill(state_.begin(), state_.end(), 0);
  if (models_.joint()) models_.joint()->prepare(lattice, joint_sentence_);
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
  std::copy_n(states_.begin() + context * state_.size(), state_.size(), state_.begin());
  for (size_t model = 0; model < models_.size(); ++model) {
    models_[model].automaton().prefetch(state_[model], symbol(model));
  }
  double score = 0;
  for (size_t model = 0; model < models_.size(); ++model) {
    const WordId word = symbol(model);
    log_probs_.push_back(word == kNone ? 0 : models_[model].advance(state_[model], word));
    score += models_.weight(model) * log_probs_.back();
    models_[model].automaton().prefetch(state_[model]);
  }
  if (models_.joint()) {
    score += models_.weight(models_.size()) * log_probs_.emplace_back(advance_joint(step));
  }
  if (!(std::abs(score) < 1e30)) fail_damaged();
  transitions_.push_back({score, context_of_state(), first});
}

float Transitions::advance_joint(uint32_t step) {
  LmState &high = state_[models_.size()], &low = state_.back();
  JointModel::History history = pack(high, low);
  const float log_prob = models_.joint()->advance(joint_sentence_, step, history);
  high = high_half(history);
  low = low_half(history);
  return static_cast<float>(log_prob / kLn10);
}

Transitions::Context Transitions::context_of_state() {
  uint64_t key = 0;
  for (const LmState state : state_) key = extend_hash(key, state);
  const auto [context, added] = contexts_.insert(key);
  if (added) states_.insert(states_.end(), state_.begin(), state_.end());
  return context;
}

}  // namespace rerank
