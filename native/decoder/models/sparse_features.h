// The sparse edit features of Junczys-Dowmunt and Grundkiewicz (2016), section 4.2, hashed.
//
// A set's name gives what its edits are made of (E0 words, E1 classes), and then the most tokens of
// source context on each side and what those are made of (C10 one word, C21 two classes).
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "decoder/lattice.h"
#include "lm/word_classes.h"

namespace rerank {

class SparseFeatures {
 public:
  // The weights that each set has. Set s has [s * kSetSize, (s + 1) * kSetSize).
  static constexpr uint32_t kSetSize = 1 << 19;

  // `classes` may be null if no set needs them.
  SparseFeatures(const std::vector<std::string>& names, std::shared_ptr<const WordClasses> classes,
                 std::vector<float> weights);

  size_t sets() const { return sets_.size(); }

  // The features of a lattice's edits. Each edit has as many as any other.
  struct Fired {
    size_t first_step = 0, per_step = 0;
    std::vector<uint32_t> indices;

    Span<uint32_t> of(size_t step) const {
      if (step < first_step) return {};
      return {indices.data() + (step - first_step) * per_step, per_step};
    }
  };
  void fire(const Lattice& lattice, Fired& fired) const;

  // Adds each feature's weight to the value for its set.
  void add_weights(Span<uint32_t> features, float* values) const {
    for (const uint32_t index : features) values[index / kSetSize] += weights_[index];
  }

 private:
  struct Set {
    uint64_t seed;
    size_t edit_factor, context, context_factor;
  };

  std::vector<Set> sets_;
  std::shared_ptr<const WordClasses> classes_;
  std::vector<float> weights_;
};

}  // namespace rerank
