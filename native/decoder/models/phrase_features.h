// The features of the phrase classifier (Grundkiewicz 2017, section 6.2.1), hashed.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "decoder/lattice.h"
#include "lm/word_classes.h"

namespace rerank {

struct PhraseTemplates {
  std::shared_ptr<const WordClasses> classes;  // Null for words alone.
  bool edits;                                  // Whether each edited word is a feature.
};

// The features of one lattice's arcs, which must have been added.
class PhraseFeatures {
 public:
  static constexpr uint32_t kBits = 22, kMask = (1 << kBits) - 1;

  PhraseFeatures(const PhraseTemplates& templates, const Lattice& lattice);

  // Those that all the options of the arc's source phrase share.
  void label_independent(const Arc& arc, std::vector<uint32_t>& found) const;
  void label_dependent(const Arc& arc, std::vector<uint32_t>& found) const;

 private:
  // A word as itself and as its class.
  using Factors = std::array<uint64_t, 2>;

  uint64_t source(int at, size_t factor) const {
    const bool inside = at >= 0 && at < static_cast<int>(lattice_.source.size());
    return inside ? steps_[at][factor] : 0;
  }

  const Lattice& lattice_;
  size_t factors_;
  bool edits_;
  std::vector<Factors> steps_;  // What each writes.
};

}  // namespace rerank
