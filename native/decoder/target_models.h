#pragma once

#include <memory>
#include <vector>

#include "decoder/lattice.h"
#include "lm/ngram_model.h"

namespace rerank {

// The decoder's language models, with their weights and their ids for the phrase table's words.
class TargetModels {
 public:
  TargetModels(std::vector<std::shared_ptr<const NgramModel>> models, Span<double> weights,
               const Vocabulary& vocabulary);

  size_t size() const { return models_.size(); }
  const NgramModel& operator[](size_t model) const { return *models_[model]; }
  // Applies to the model's base-10 logs.
  double weight(size_t model) const { return weights_[model]; }
  // Whether scoring a word can only lower a path's score.
  bool only_penalise() const { return only_penalise_; }

  WordId id(size_t model, const Lattice& lattice, WordId word) const {
    if (word < known_words_) return ids_[word * size() + model];
    return models_[model]->id(Span(lattice.new_words).at(word - known_words_));
  }

  // The base-10 log probability of the words, with `state` moved past them.
  double advance(size_t model, LmState& state, const Lattice& lattice, Span<WordId> words) const {
    double total = 0;
    for (const WordId word : words)
      total += models_[model]->advance(state, id(model, lattice, word));
    return total;
  }

  // The weighted score of the words with no context.
  double estimate(const Lattice& lattice, Span<WordId> words) const;

 private:
  std::vector<std::shared_ptr<const NgramModel>> models_;
  std::vector<double> weights_;
  bool only_penalise_ = true;
  size_t known_words_;
  std::vector<WordId> ids_;  // By word, then model.
};

}  // namespace rerank
