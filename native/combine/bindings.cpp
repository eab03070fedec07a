#include <algorithm>

#include "combine/memt.h"
#include "combine/plain_choice.h"
#include "core/python.h"
#include "nbest/edit_columns.h"

namespace rerank {
namespace {

// The makers' ranks, or with `names` their systems'.
nb::tuple origin_of(const PooledEdit& edit, nb::handle names) {
  nb::list origin;
  for (const uint32_t maker : edit.makers) {
    origin.append(names.is_none() ? nb::object(nb::int_(maker)) : nb::object(names[maker]));
  }
  return nb::tuple(origin);
}

// `kinds` has the named tuples of an edit, a scored edit and a correction.
nb::list plain_corrections(const EditColumns& edits, const std::vector<double>& confidences,
                           const std::vector<double>& least, bool needs, nb::handle lists,
                           const nb::list& names, const nb::tuple& kinds) {
  const nb::object edit_type = kinds[0], scored_type = kinds[1], correction_type = kinds[2];
  nb::list corrections;
  std::vector<uint32_t> chosen;
  for (size_t list = 0, first = 0; list < edits.by_list.size(); ++list) {
    const std::vector<PooledEdit>& own = edits.by_list[list];
    const double* sure = confidences.data() + first;
    if ((first += own.size()) > confidences.size()) throw nb::value_error("too few confidences");
    const auto is_unlisted = [&](uint32_t at) { return own[at].makers.empty(); };
    if (!choose_plainly(own, sure, least.at(list), needs, chosen) ||
        std::any_of(chosen.begin(), chosen.end(), is_unlisted)) {
      corrections.append(nb::none());
      continue;
    }
    nb::list made;
    for (const uint32_t at : chosen) {
      const nb::object edit = named_tuple(
          edit_type,
          {nb::int_(own[at].start), nb::int_(own[at].end), nb::cast(own[at].replacement)});
      made.append(
          named_tuple(scored_type, {edit, nb::float_(sure[at]), origin_of(own[at], names[list])}));
    }
    const nb::object source = lists[list].attr("source");
    corrections.append(named_tuple(correction_type, {source, nb::tuple(made)}));
  }
  return corrections;
}

}  // namespace

void bind_combine(nb::module_& module) {
  module.attr("MAX_MEMT_INPUTS") = kMaxMemtInputs;
  module.def("plain_corrections", plain_corrections);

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
