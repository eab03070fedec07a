// The averaged perceptron (Freund and Schapire 1999) for several classes, over hashed features.
//
// A feature's weights for all the classes lie side by side in one table, so it costs one cache
// miss. Feature 0 stands for none.
#pragma once

#include <cstdint>
#include <vector>

#include "core/span.h"

namespace rerank {

constexpr size_t kMaxClasses = 64;

// The classes [first, last) that an example may have.
struct Choices {
  uint8_t first, last;
};

class Perceptron {
 public:
  Perceptron(size_t size, size_t classes);

  // An example is learnt from unless its class leads by `margin`.
  void learn(Span<uint32_t> features, uint8_t label, Choices choices, float margin);
  void prefetch(Span<uint32_t> features) const;
  std::vector<float> averaged() const;

 private:
  size_t classes_;
  std::vector<float> weights_, delays_;  // The second sums each change times when it was made.
  double seen_ = 0;
};

inline size_t first_weight(uint32_t feature, size_t size, size_t classes) {
  return uint64_t{feature} * (size - classes) >> 32;
}

// Adds each class's weights for these features to `scores`.
template <class Weight, class Score>
void add_scores(Span<Weight> weights, Span<uint32_t> features, size_t classes, Score* scores) {
  for (const uint32_t feature : features) {
    if (feature == 0) continue;
    const Weight* own = &weights[first_weight(feature, weights.size(), classes)];
    for (size_t at = 0; at < classes; ++at) scores[at] += own[at];
  }
}

// Throws unless a table of this size can serve so many classes.
void check_table(size_t size, size_t classes);

}  // namespace rerank
