#include "decoder/target_models.h"

namespace rerank {

TargetModels::TargetModels(std::vector<std::shared_ptr<const NgramModel>> models,
                           Span<double> weights, const Vocabulary& vocabulary)
    : models_(std::move(models)), known_words_(vocabulary.size()) {
  for (const double weight : weights) {
    weights_.push_back(weight * kLn10);
    only_penalise_ = only_penalise_ && weight >= 0;
  }
  for (WordId word = 0; word < known_words_; ++word) {
    for (const auto& model : models_) ids_.push_back(model->id(vocabulary.word(word)));
  }
}

double TargetModels::estimate(const Lattice& lattice, Span<WordId> words) const {
  double total = 0;
  for (size_t model = 0; model < size(); ++model) {
    LmState state = kNoContext;
    total += weights_[model] * advance(model, state, lattice, words);
  }
  return total;
}

}  // namespace rerank
