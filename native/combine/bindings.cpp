#include <algorithm>

#include "combine/memt.h"
#include "combine/repairs.h"
#include "core/python.h"
#include "nbest/edit_columns.h"

namespace rerank {
namespace {

// The makers' ranks, or with `names` their systems'.
nb::tuple origin_of(const PooledEdit& edit, nb::handle names) {
  nb::list origin;
  if (edit.makers.empty()) origin.append("verifier");
  for (const uint32_t maker : edit.makers) {
    origin.append(names.is_none() ? nb::object(nb::int_(maker)) : nb::object(names[maker]));
  }
  return nb::tuple(origin);
}

// `kinds` has the named tuples of an edit and a scored edit.
nb::list select_repairs(const EditColumns& edits, const std::vector<double>& confidences,
                        const std::vector<double>& least,
                        const std::vector<std::string_view>& sources, const nb::list& names,
                        const nb::tuple& kinds) {
  const nb::object edit_type = kinds[0], scored_type = kinds[1];
  nb::list selections;
  for (size_t list = 0, first = 0; list < edits.by_list.size(); ++list) {
    const std::vector<PooledEdit>& own = edits.by_list[list];
    const double* sure = confidences.data() + first;
    if ((first += own.size()) > confidences.size()) throw nb::value_error("too few confidences");
    const auto is_sure = [&](double confidence) { return confidence >= least.at(list); };
    std::vector<uint32_t> chosen;
    if (std::any_of(sure, sure + own.size(), is_sure)) {
      chosen = Repairs(sources.at(list), own).choose(sure, least[list]);
    }
    nb::list made;
    for (const uint32_t at : chosen) {
      const nb::object edit = named_tuple(
          edit_type,
          {nb::int_(own[at].start), nb::int_(own[at].end), nb::cast(own[at].replacement)});
      made.append(
          named_tuple(scored_type, {edit, nb::float_(sure[at]), origin_of(own[at], names[list])}));
    }
    selections.append(nb::tuple(made));
  }
  return selections;
}

using GivenEdits = std::vector<std::tuple<uint32_t, uint32_t, std::string, std::vector<uint32_t>>>;

std::vector<PooledEdit> as_pool(GivenEdits given) {
  std::vector<PooledEdit> pool;
  for (auto& [start, end, replacement, makers] : given) {
    if (start > end || end > kMaxTokens) throw nb::value_error("an edit is outside its sentence");
    pool.push_back({start, end, std::move(replacement), std::move(makers)});
  }
  return pool;
}

std::vector<std::vector<uint32_t>> choose_repairs(std::string_view source, GivenEdits edits,
                                                  const std::vector<double>& confidences,
                                                  const std::vector<double>& thresholds) {
  if (edits.size() != confidences.size()) throw nb::value_error("too few confidences");
  const std::vector<PooledEdit> pool = as_pool(std::move(edits));
  const Repairs repairs(source, pool);
  std::vector<std::vector<uint32_t>> choices;
  for (const double least : thresholds)
    choices.push_back(repairs.choose(confidences.data(), least));
  return choices;
}

std::vector<uint32_t> number_repairs(std::string_view source, GivenEdits edits) {
  const std::vector<PooledEdit> pool = as_pool(std::move(edits));
  return Repairs(source, pool).places();
}

}  // namespace

void bind_combine(nb::module_& module) {
  module.attr("MAX_MEMT_INPUTS") = kMaxMemtInputs;
  module.def("select_repairs", select_repairs);
  module.def("choose_repairs", choose_repairs);
  module.def("number_repairs", number_repairs);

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
