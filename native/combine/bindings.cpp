#include "combine/memt.h"
#include "core/python.h"

namespace rerank {

void bind_combine(nb::module_& module) {
  module.attr("MAX_MEMT_INPUTS") = kMaxMemtInputs;

  module.def(
      "search_memt",
      [](const std::vector<std::string>& inputs, const std::vector<double>& weights,
         const NgramModel* model, size_t k, size_t beam) {
        std::vector<std::string> texts;
        std::vector<double> scores, features;
        for (MemtPath& path :
             without_gil([&] { return search_memt(inputs, weights, model, k, beam); })) {
          texts.push_back(std::move(path.text));
          scores.push_back(path.score);
          features.insert(features.end(), path.features.begin(), path.features.end());
        }
        return std::tuple(std::move(texts), std::move(scores),
                          to_numpy(std::move(features), weights.size()));
      },
      "inputs"_a, "weights"_a, "model"_a.none(), "k"_a, "beam"_a);
}

}  // namespace rerank
