#include "learners/perceptron.h"

#include <array>

#include "core/portable.h"

namespace rerank {

void check_table(size_t size, size_t classes) {
  if (classes == 0 || classes > kMaxClasses || size <= classes || size > UINT32_MAX) fail_damaged();
}

Perceptron::Perceptron(size_t size, size_t classes) : classes_(classes) {
  check_table(size, classes);
  weights_.resize(size);
  delays_.resize(size);
}

void Perceptron::prefetch(Span<uint32_t> features) const {
  for (const uint32_t feature : features) {
    const float* own = &weights_[first_weight(feature, weights_.size(), classes_)];
    fetch_early(own);
    fetch_early(own + classes_ - 1);
  }
}

void Perceptron::learn(Span<uint32_t> features, uint8_t label, Choices choices, float margin) {
  if (label < choices.first || label >= choices.last || choices.last > classes_) {
    throw FormatError("an example's label is not among its choices");
  }
  ++seen_;
  std::array<float, kMaxClasses> scores{};
  add_scores(Span(weights_), features, classes_, scores.data());
  scores[label] -= margin;
  size_t best = label;
  for (size_t other = choices.first; other < choices.last; ++other) {
    if (other != label && scores[other] >= scores[best]) best = other;
  }
  if (best == label) return;
  const auto delay = static_cast<float>(seen_ - 1);
  for (const uint32_t feature : features) {
    if (feature == 0) continue;
    const size_t first = first_weight(feature, weights_.size(), classes_);
    ++weights_[first + label];
    --weights_[first + best];
    delays_[first + label] += delay;
    delays_[first + best] -= delay;
  }
}

std::vector<float> Perceptron::averaged() const {
  std::vector<float> means = weights_;
  for (size_t at = 0; seen_ > 0 && at < means.size(); ++at) {
    means[at] -= static_cast<float>(delays_[at] / seen_);
  }
  return means;
}

}  // namespace rerank
