#pragma once

#include <cstdint>
#include <vector>

#include "core/scratch_index.h"
#include "decoder/lattice.h"
#include "decoder/target_models.h"
#include "lm/queries.h"

namespace rerank {

// All the target models as one automaton over a lattice's steps, built as far as it is asked for.
//
// Most arcs only repeat the steps of shorter ones, so a model is asked about each step in each
// context once. It keeps its memory between sentences: one per thread.
class Transitions {
 public:
  // Stands for a state of each model.
  using Context = uint32_t;
  static constexpr Context kStart = 0;
  // As a step, the end of the sentence.
  static constexpr uint32_t kEnd = kNone;

  struct Transition {
    double score;  // Weighted.
    Context next;
    uint32_t first_log_prob;
  };

  explicit Transitions(const TargetModels& models)
      : models_(models), symbols_(models), width_(models.size() + (models.joint() ? 2 : 0)) {}

  // Has the n-gram models read several sources together, in the lattice's word ids. Each alone
  // would wait for memory at every word.
  void read_ahead(const Lattice& lattice, Span<Span<WordId>> sources);
  // Starts on the lattice of one of those, which must outlive the other calls. Transition i is then
  // that of keeping word i after all those before it.
  void reset(const Lattice& lattice, size_t source);

  // The number of a transition, which can be read as soon as it `is_known`.
  uint32_t ask(Context context, uint32_t step) {
    const auto [index, added] = numbers_.insert(pack(context, step));
    if (added) add(context, step);
    return index;
  }
  // Works out all that have been asked for. The more there are, the less each costs.
  void answer();
  bool is_known(uint32_t index) const { return index < known_; }
  const Transition& operator[](uint32_t index) const { return transitions_[index]; }

  // Asks for one alone.
  Transition follow(Context context, uint32_t step) {
    const uint32_t index = ask(context, step);
    if (!is_known(index)) answer();
    return transitions_[index];
  }

  // One for each model, in base 10.
  Span<float> log_probs(const Transition& transition) const {
    return {log_probs_.data() + transition.first_log_prob, models_.width()};
  }

 private:
  void add(Context context, uint32_t step);
  template <class Answer>
  void add_answer(Context context, uint32_t step, Answer answer);
  float advance_joint(Context context, uint32_t step, LmState* state) const;
  LmState* new_state();
  Context context_of_new_state();

  const TargetModels& models_;
  StepSymbols symbols_;
  size_t width_;  // Of a context's state. The joint model's history takes the last two places.
  ScratchIndex numbers_, contexts_;
  std::vector<Transition> transitions_;
  uint32_t known_ = 0;
  std::vector<std::pair<Context, uint32_t>> asked_;
  Queries queries_;
  std::vector<float> log_probs_;
  std::vector<LmState> states_;  // By context, with room for more.
  JointModel::Sentence joint_sentence_;

  // What `read_ahead` found: by model, then source, then word.
  std::vector<size_t> first_words_;
  std::vector<float> read_log_probs_;
  std::vector<LmState> read_states_;
};

}  // namespace rerank
