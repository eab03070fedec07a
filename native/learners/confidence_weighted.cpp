#include "learners/confidence_weighted.h"

#include <cmath>

#include "core/interrupt.h"

namespace rerank {

void update_belief(WeightBelief& belief, const Examples& examples, Span<int64_t> order,
                   double phi) {
  belief.average = belief.mean;
  for (size_t step = 0; step < order.size(); ++step) {
    check_interrupt(step);
    const int64_t example = order[step];
    const double lasting = 1 - static_cast<double>(step) / order.size();
    const int32_t* features = &examples.features[example * examples.width];
    const float* values = &examples.values[example * examples.width];
    const double label = examples.labels[example] ? 1 : -1;
    double margin = 0, variance = 0;
    for (size_t at = 0; at < examples.width; ++at) {
      margin += label * belief.mean[features[at]] * values[at];
      variance += belief.variance[features[at]] * values[at] * values[at];
    }
    if (margin >= phi * variance || variance <= 0) continue;

    const double b = 1 + 2 * phi * margin;
    const double alpha =
        (std::sqrt(b * b - 8 * phi * (margin - phi * variance)) - b) / (4 * phi * variance);
    for (size_t at = 0; at < examples.width; ++at) {
      double& spread = belief.variance[features[at]];
      const double change = alpha * label * spread * values[at];
      belief.mean[features[at]] += change;
      belief.average[features[at]] += lasting * change;
      spread /= 1 + 2 * alpha * phi * spread * values[at] * values[at];
    }
  }
}

}  // namespace rerank
