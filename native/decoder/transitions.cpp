#include "decoder/transitions.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "lm/walks.h"

namespace rerank {

void Transitions::read_ahead(const Lattice& lattice, Span<Span<WordId>> sources) {
  first_words_.assign(1, 0);
  for (const Span<WordId> own : sources) first_words_.push_back(first_words_.back() + own.size());
  const size_t size = models_.size(), words = first_words_.back();
  if (size == 0) return;
  std::vector<WordId> symbols(size * words), own(size);
  size_t at = 0;
  for (const Span<WordId> source : sources) {
    for (const WordId word : source) {
      symbols_.write(lattice, {Operation::kKeep, 0, word}, own.data());
      for (size_t model = 0; model < size; ++model) symbols[model * words + at] = own[model];
      ++at;
    }
  }
  read_log_probs_.resize(symbols.size());
  read_states_.resize(symbols.size());
  std::vector<Walk> walks;
  for (size_t model = 0; model < size; ++model) {
    walks.clear();
    for (size_t source = 0; source < sources.size(); ++source) {
      const size_t first = model * words + first_words_[source];
      Walk& walk = walks.emplace_back(
          Walk{models_[model].sentence_start(), {symbols.data() + first, sources[source].size()}});
      walk.log_probs = read_log_probs_.data() + first;
      walk.states = read_states_.data() + first;
    }
    walk_together(models_[model].automaton(), walks);
  }
}

// `answer(model)` gives an n-gram model's log probability and its next state.
template <class Answer>
void Transitions::add_answer(Context context, uint32_t step, Answer answer) {
  const size_t size = models_.size();
  const auto first = static_cast<uint32_t>(log_probs_.size());
  LmState* const state = new_state();
  double score = 0;
  for (size_t model = 0; model < size; ++model) {
    std::tie(log_probs_.emplace_back(), state[model]) = answer(model);
    score += models_.weight(model) * log_probs_.back();
  }
  if (models_.joint()) {
    score += models_.weight(size) * log_probs_.emplace_back(advance_joint(context, step, state));
  }
  if (!(std::abs(score) < 1e30)) fail_damaged();
  transitions_.push_back({score, context_of_new_state(), first});
}

void Transitions::reset(const Lattice& lattice, size_t source) {
  numbers_.clear(lattice.steps.size() * (1 + models_.size()));
  contexts_.clear(lattice.steps.size());
  transitions_.clear();
  log_probs_.clear();
  symbols_.read(lattice);
  if (models_.joint()) models_.joint()->prepare(lattice, joint_sentence_);
  LmState* const state = new_state();
  for (size_t at = 0; at < width_; ++at) {
    state[at] = at < models_.size() ? models_[at].sentence_start() : 0;
  }
  Context context = context_of_new_state();
  for (uint32_t step = 0; step < lattice.source.size(); ++step) {
    numbers_.insert(pack(context, step));
    add_answer(context, step, [&](size_t model) {
      const size_t at = model * first_words_.back() + first_words_[source] + step;
      return std::pair(read_log_probs_[at], read_states_[at]);
    });
    context = transitions_.back().next;
  }
  known_ = numbers_.size();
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
  size_t next = 0;
  for (const auto& [context, step] : asked_) {
    add_answer(context, step, [&](size_t) {
      const Queries::Query& query = queries_[next++];
      return std::pair(query.log_prob, query.state);
    });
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
