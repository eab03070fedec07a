#pragma once

#include <cstdint>
#include <vector>

#include "decoder/lattice.h"
#include "decoder/target_models.h"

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
      : models_(models), state_(models.size() + (models.joint() ? 2 : 0)) {}

  // The lattice must outlive the calls of `follow`.
  void reset(const Lattice& lattice);

  Transition follow(Context context, uint32_t step) {
    const auto [index, added] = known_.insert(pack(context, step));
    if (added) add(context, step);
    return transitions_[index];
  }

  // One for each model, in base 10.
  Span<float> log_probs(const Transition& transition) const {
    return {log_probs_.data() + transition.first_log_prob, models_.width()};
  }

 private:
  void add(Context context, uint32_t step);
  float advance_joint(uint32_t step);
  Context context_of_state();

  const TargetModels& models_;
  const Lattice* lattice_ = nullptr;
  KeyIndex known_, contexts_;
  std::vector<Transition> transitions_;
  std::vector<float> log_probs_;
  std::vector<LmState> states_;  // By context, then model.
  std::vector<LmState> state_;   // The joint model's history takes the last two places.
  JointModel::Sentence joint_sentence_;
};

}  // namespace rerank
