#include "decoder/target_models.h"

#include <cmath>
#include <utility>

#include "decoder/models/operation_sequence.h"

namespace rerank {
namespace {

constexpr WordId kUnasked = kNone - 1;

}  // namespace

TargetModels::TargetModels(std::vector<SequenceModel> models,
                           std::shared_ptr<const JointModel> joint, Span<double> weights)
    : models_(std::move(models)), joint_(std::move(joint)) {
  for (const double weight : weights) weights_.push_back(weight * kLn10);
}

double TargetModels::unit() const {
  double total = 0;
  for (size_t model = 0; model < size(); ++model) total += std::abs(weights_[model]);
  return total;
}

void StepSymbols::read(const Lattice& lattice) {
  const size_t size = models_.size();
  if (size == 0) return;
  by_step_.resize((lattice.steps.size() + 1) * size);
  WordId* ids = std::fill_n(by_step_.data(), size, kSentenceEnd);
  for (const Step& step : lattice.steps) write(lattice, step, std::exchange(ids, ids + size));
}

void StepSymbols::write(const Lattice& lattice, const Step& step, WordId* ids) {
  const WordId* known = step.word == kNone ? nullptr : of_word(lattice, step.word);
  for (size_t model = 0; model < models_.size(); ++model) {
    ids[model] = known ? known[model] : kNone;
    if (!models_.models_[model].of_operations) continue;
    std::string operation;
    append_operation(lattice, step, operation);
    ids[model] = models_[model].id(operation);
  }
}

const WordId* StepSymbols::of_word(const Lattice& lattice, WordId word) {
  if (word * models_.size() >= by_word_.size()) {
    if (word >= lattice.vocabulary_size()) fail_damaged();
    by_word_.resize(lattice.vocabulary_size() * models_.size(), kUnasked);
  }
  WordId* const ids = &by_word_[word * models_.size()];
  if (ids[0] != kUnasked) return ids;
  const std::string_view spelling = lattice.spell(word);
  for (size_t model = 0; model < models_.size(); ++model) {
    const auto& [ngrams, classes, of_operations] = models_.models_[model];
    ids[model] = of_operations ? kNone
                 : classes     ? ngrams->id(std::to_string(classes->class_of(spelling)))
                               : ngrams->id(spelling);
  }
  return ids;
}

double StepSymbols::estimate(const Lattice& lattice, const Arc& arc) const {
  double total = 0;
  for (size_t model = 0; model < models_.size(); ++model) {
    LmState state = kNoContext;
    for (const uint32_t step : lattice.steps_of(arc)) {
      const WordId id = of(step)[model];
      if (id != kNone) total += models_.weight(model) * models_[model].advance(state, id);
    }
  }
  return total;
}

}  // namespace rerank
