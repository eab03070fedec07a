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

// The features that look beyond an arc, with their weights.
class TargetModels {
 public:
  // `joint` may be null. Its weight is the last.
  TargetModels(std::vector<SequenceModel> models, std::shared_ptr<const JointModel> joint,
               Span<double> weights);

  // The number of n-gram models, and of features.
  size_t size() const { return models_.size(); }
  size_t width() const { return weights_.size(); }
  const JointModel* joint() const { return joint_.get(); }
  const NgramModel& operator[](size_t model) const { return *models_[model].ngrams; }
  // Applies to the model's base-10 logs.
  double weight(size_t model) const { return weights_[model]; }

  // What the n-gram models take off for a word that all of them find a tenth as likely.
  double unit() const;

 private:
  friend class StepSymbols;

  std::vector<SequenceModel> models_;
  std::shared_ptr<const JointModel> joint_;
  std::vector<double> weights_;
};

// What each model reads of a lattice's steps. It remembers words by their ids, so it serves one
// lattice, until that is reset.
class StepSymbols {
 public:
  explicit StepSymbols(const TargetModels& models) : models_(models) {}

  void read(const Lattice& lattice);
  // Each model's id for a step, or with kNone for the end. It is kNone where it reads nothing.
  const WordId* of(uint32_t step) const { return by_step_.data() + (step + 1) * models_.size(); }

  // Writes the same for any step. One that keeps a word needs only the lattice's spellings.
  void write(const Lattice& lattice, const Step& step, WordId* ids);

  // The weighted score with no context of an arc of the lattice that was read.
  double estimate(const Lattice& lattice, const Arc& arc) const;

 private:
  const WordId* of_word(const Lattice& lattice, WordId word);

  const TargetModels& models_;
  std::vector<WordId> by_word_, by_step_;
};

}  // namespace rerank
