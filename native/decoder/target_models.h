#pragma once

#include <memory>
#include <vector>

#include "decoder/lattice.h"
#include "decoder/models/joint_model.h"
#include "lm/ngram_model.h"
#include "lm/word_classes.h"

namespace rerank {

// An n-gram model of a path's words, of their classes if it has those, or of its operations.
struct SequenceModel {
  std::shared_ptr<const NgramModel> ngrams;
  std::shared_ptr<const WordClasses> classes;
  bool of_operations;
};

// The features that look beyond an arc, with their weights and their ids for the table's words.
class TargetModels {
 public:
  // `joint` may be null. Its weight is the last.
  TargetModels(std::vector<SequenceModel> models, std::shared_ptr<const JointModel> joint,
               Span<double> weights, const Vocabulary& vocabulary);

  // The number of n-gram models, and of features.
  size_t size() const { return models_.size(); }
  size_t width() const { return weights_.size(); }
  const JointModel* joint() const { return joint_.get(); }
  const NgramModel& operator[](size_t model) const { return *models_[model].ngrams; }
  // Applies to the model's base-10 logs.
  double weight(size_t model) const { return weights_[model]; }

  // What the n-gram models take off for a word that all of them find a tenth as likely.
  double unit() const;

  // The model's id for what it reads of a step, or kNone if it reads nothing.
  WordId symbol(size_t model, const Lattice& lattice, uint32_t step) const {
    WordId& known = lattice.symbols[step * size() + model];
    if (known == kUnasked) known = look_up(model, lattice, lattice.steps[step]);
    return known;
  }
  // Must be called between adding a lattice's arcs and asking for its symbols.
  void prepare(Lattice& lattice) const {
    lattice.symbols.assign(lattice.steps.size() * size(), kUnasked);
  }

  // The weighted score of the arc with no context.
  double estimate(const Lattice& lattice, const Arc& arc) const;

 private:
  static constexpr WordId kUnasked = kNone - 1;

  WordId look_up(size_t model, const Lattice& lattice, const Step& step) const;
  WordId word_id(size_t model, std::string_view word) const;

  std::vector<SequenceModel> models_;
  std::shared_ptr<const JointModel> joint_;
  std::vector<double> weights_;
  std::vector<std::vector<WordId>> ids_;  // By model, then word; none for a model of operations.
};

}  // namespace rerank
