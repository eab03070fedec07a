// The sparse edit features of Junczys-Dowmunt and Grundkiewicz (2016), section 4.2, hashed.
//
// A set's name gives what its edits are made of (E0 words, E1 classes), and then the most tokens of
// source context on each side and what those are made of (C10 one word, C21 two classes).
#pragma once

#include <array>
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
    // Each word as itself and as its class, by its id. So one object serves one lattice.
    std::vector<std::array<uint64_t, 2>> factors;

    Span<uint32_t> of(size_t step) const {
      if (step < first_step) return {};
      return {indices.data() + (step - first_step) * per_step, per_step};
    }
  };
  void fire(const Lattice& lattice, Fired& fired) const;

  // For each step and each set, the sum of the weights of its features.
  void weigh(const Fired& fired, std::vector<float>& values) const;

 private:
  struct Set {
    uint64_t seed;
    size_t edit_factor, context, context_factor;

    size_t features() const { return (context + 1) * (context + 1); }
  };

  std::vector<Set> sets_;
  std::shared_ptr<const WordClasses> classes_;
  std::vector<float> weights_;
};

}  // namespace rerank
