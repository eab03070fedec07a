#include "decoder/transitions.h"

#include <algorithm>
#include <cmath>

namespace rerank {

void Transitions::reset(const Lattice& lattice) {
  numbers_.clear(lattice.steps.size() * (1 + models_.size() / 2));
  contexts_.clear(lattice.steps.size());
  transitions_.clear();
  known_ = 0;
  log_probs_.clear();
  symbols_.read(lattice);
  if (models_.joint()) models_.joint()->prepare(lattice, joint_sentence_);
  LmState* const state = new_state();
  for (size_t at = 0; at < width_; ++at) {
    state[at] = at < models_.size() ? models_[at].sentence_start() : 0;
  }
  context_of_new_state();
}

void Transitions::add(Context context, uint32_t step) {
  asked_.emplace_back(context, step);
  const LmState* state = states_.data() + context * width_;
  const WordId* symbols = symbols_.of(step);
  for (size_t model = 0, size = models_.size(); model < size; ++model) {
    queries_.ask(models_[model].automaton(), state[model], symbols[model]);
  }
}

void Transitions::answer() {
  queries_.answer();
  const size_t size = models_.size();
  size_t next = 0;
  for (const auto& [context, step] : asked_) {
    const auto first = static_cast<uint32_t>(log_probs_.size());
    LmState* const state = new_state();
    double score = 0;
    for (size_t model = 0; model < size; ++model) {
      const Queries::Query& query = queries_[next++];
      state[model] = query.state;
      score += models_.weight(model) * log_probs_.emplace_back(query.log_prob);
    }
    if (models_.joint()) {
      score += models_.weight(size) * log_probs_.emplace_back(advance_joint(context, step, state));
    }
    if (!(std::abs(score) < 1e30)) fail_damaged();
    transitions_.push_back({score, context_of_new_state(), first});
  }
  known_ = numbers_.size();
  asked_.clear();
  queries_.clear();
}

float Transitions::advance_joint(Context context, uint32_t step, LmState* state) const {
  const LmState* before = &states_[context * width_];
  JointModel::History history = pack(before[width_ - 2], before[width_ - 1]);
  const float log_prob = models_.joint()->advance(joint_sentence_, step, history);
  state[width_ - 2] = high_half(history);
  state[width_ - 1] = low_half(history);
  return static_cast<float>(log_prob / kLn10);
}

LmState* Transitions::new_state() {
  const size_t first = contexts_.size() * width_;
  if (states_.size() < first + width_) states_.resize(2 * (first + width_));
  return states_.data() + first;
}

Transitions::Context Transitions::context_of_new_state() {
  uint64_t key = 0;
  for (const LmState state : Span(states_.data() + contexts_.size() * width_, width_)) {
    key = key * 0xD1342543DE82EF95 + state;
  }
  return contexts_.insert(key).first;
}

}  // namespace rerank
