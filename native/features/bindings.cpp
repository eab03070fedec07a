#include "core/python.h"
#include "features/adaptive_lm.h"
#include "features/edit_fluency.h"

namespace rerank {

void bind_features(nb::module_& module) {
  module.def(
      "score_adaptively",
      [](const std::vector<std::vector<std::string>>& lists) {
        std::vector<double> scores;
        without_gil([&] {
          for (const auto& hypotheses : lists) score_adaptively(hypotheses, scores);
        });
        return to_numpy(std::move(scores), kAdaptiveOrders);
      },
      "lists"_a);

  module.def(
      "score_edits",
      [](const NgramModel& model,
         const std::vector<std::pair<std::string, std::vector<Replacement>>>& sentences) {
        std::vector<double> scores;
        without_gil([&] {
          for (const auto& [source, edits] : sentences) score_edits(model, source, edits, scores);
        });
        return to_numpy(std::move(scores), kFluencyColumns);
      },
      "model"_a, "sentences"_a);
}

}  // namespace rerank
