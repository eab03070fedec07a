#include "decoder/target_models.h"

#include <cmath>

#include "decoder/models/operation_sequence.h"

namespace rerank {

TargetModels::TargetModels(std::vector<SequenceModel> models,
                           std::shared_ptr<const JointModel> joint, Span<double> weights,
                           const Vocabulary& vocabulary)
    : models_(std::move(models)), joint_(std::move(joint)), ids_(models_.size()) {
  for (const double weight : weights) weights_.push_back(weight * kLn10);
  for (size_t model = 0; model < size(); ++model) {
    if (models_[model].of_operations) continue;
    for (WordId word = 0; word < vocabulary.size(); ++word) {
      ids_[model].push_back(word_id(model, vocabulary.word(word)));
    }
  }
}

WordId TargetModels::word_id(size_t model, std::string_view word) const {
  const auto& classes = models_[model].classes;
  return classes ? (*this)[model].id(std::to_string(classes->class_of(word)))
                 : (*this)[model].id(word);
}

WordId TargetModels::look_up(size_t model, const Lattice& lattice, const Step& step) const {
  if (models_[model].of_operations) {
    std::string operation;
    append_operation(lattice, step, operation);
    return (*this)[model].id(operation);
  }
  if (step.word == kNone) return kNone;
  return step.word < ids_[model].size() ? ids_[model][step.word]
                                        : word_id(model, lattice.spell(step.word));
}

double TargetModels::unit() const {
  double total = 0;
  for (size_t model = 0; model < size(); ++model) total += std::abs(weights_[model]);
  return total;
}

double TargetModels::estimate(const Lattice& lattice, const Arc& arc) const {
  double total = 0;
  for (size_t model = 0; model < size(); ++model) {
    LmState state = kNoContext;
    for (const uint32_t step : lattice.steps_of(arc)) {
      const WordId id = symbol(model, lattice, step);
      if (id != kNone) total += weights_[model] * (*this)[model].advance(state, id);
    }
  }
  return total;
}

}  // namespace rerank
