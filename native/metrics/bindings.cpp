#include "core/python.h"
#include "metrics/m2.h"

namespace rerank {
namespace {

using GoldTuple = std::tuple<uint32_t, uint32_t, std::vector<std::string>>;
using Counts = std::tuple<uint32_t, uint32_t, uint32_t>;

std::vector<std::pair<std::vector<Counts>, bool>> count_all(
    const std::string& source, const std::vector<std::string>& hypotheses,
    const std::vector<std::vector<GoldTuple>>& gold, uint32_t max_unchanged,
    bool ignore_case_and_spacing, size_t max_arcs) {
  std::vector<Annotation> annotations;
  for (const auto& edits : gold) {
    Annotation& annotation = annotations.emplace_back();
    for (const auto& [start, end, texts] : edits) annotation.push_back({start, end, texts});
  }
  const Tokens tokens = sentence_tokens(source);
  std::vector<std::pair<std::vector<Counts>, bool>> results;
  for (const std::string& hypothesis : hypotheses) {
    const M2Result result = count_m2(tokens, sentence_tokens(hypothesis), annotations,
                                     {max_unchanged, ignore_case_and_spacing, max_arcs});
    auto& counts = results.emplace_back(std::vector<Counts>{}, result.bounded).first;
    for (const M2Counts& c : result.counts) counts.emplace_back(c.correct, c.proposed, c.gold);
  }
  return results;
}

}  // namespace

void bind_metrics(nb::module_& module) {
  module.def("count_m2", count_all, "source"_a, "hypotheses"_a, "annotations"_a, "max_unchanged"_a,
             "ignore_case_and_spacing"_a, "max_arcs"_a = M2Options{}.max_arcs, WithoutGil());
}

}  // namespace rerank
