#include "core/python.h"
#include "features/adaptive_lm.h"
#include "features/fluency.h"
#include "text/alignment.h"

namespace rerank {
namespace {

using Lists = std::vector<ListColumns::List>;
using GivenEdit = std::pair<std::tuple<uint32_t, uint32_t, std::string>, std::vector<uint32_t>>;

void make_lists(ListColumns* self, const Lists& lists) {
  new (self) ListColumns(without_gil([&] { return ListColumns(lists); }));
}

auto lengths(const ListColumns& lists) {
  std::vector<int64_t> sources, rows;
  for (size_t list = 0; list < lists.lists(); ++list) {
    sources.push_back(static_cast<int64_t>(lists.source(list).size()));
    while (rows.size() < lists.first_row(list + 1)) {
      rows.push_back(static_cast<int64_t>(lists.row(list, rows.size()).words.size()));
    }
  }
  return std::make_pair(to_numpy(std::move(sources)), to_numpy(std::move(rows)));
}

EditColumns pooled_edits(const Lists& texts, std::shared_ptr<const ListColumns> lists) {
  if (texts.size() != lists->lists()) throw std::invalid_argument("these are other lists");
  EditColumns edits{std::move(lists), {}};
  without_gil([&] {
    for (const auto& [source, hypotheses] : texts) {
      edits.by_list.push_back(pool_edits(source, hypotheses));
    }
  });
  return edits;
}

EditColumns given_edits(const std::vector<std::vector<GivenEdit>>& by_list,
                        std::shared_ptr<const ListColumns> lists) {
  if (by_list.size() != lists->lists()) throw std::invalid_argument("these are other lists");
  EditColumns edits{std::move(lists), {}};
  for (const auto& given : by_list) {
    const size_t length = edits.lists->source(edits.by_list.size()).size();
    auto& own = edits.by_list.emplace_back();
    for (const auto& [edit, makers] : given) {
      const auto& [start, end, replacement] = edit;
      if (start > end || end > length)
        throw std::invalid_argument("an edit is outside its sentence");
      own.push_back({start, end, replacement, makers});
    }
  }
  return edits;
}

auto numbers(const EditColumns& edits) {
  std::vector<int64_t> rows, makers;
  for (size_t list = 0; list < edits.by_list.size(); ++list) {
    for (const PooledEdit& edit : edits.by_list[list]) {
      const std::string& text = edit.replacement;
      const int64_t added = std::count(text.begin(), text.end(), ' ') + !text.empty();
      rows.insert(rows.end(), {static_cast<int64_t>(list), edit.start, edit.end, added,
                               static_cast<int64_t>(edit.makers.size())});
      makers.insert(makers.end(), edit.makers.begin(), edit.makers.end());
    }
  }
  return std::make_pair(to_numpy(std::move(rows), 5), to_numpy(std::move(makers)));
}

// A word is made a Python string only once.
auto words(const EditColumns& edits) {
  const ListColumns& lists = *edits.lists;
  std::vector<nb::object> made(lists.words().size());
  const nb::object nothing = nb::str("");
  const auto spell = [&](Span<WordId> ids) -> nb::object {
    if (ids.size() != 1) return ids.empty() ? nothing : nb::cast(lists.spell(ids));
    if (!made[ids[0]].is_valid()) made[ids[0]] = nb::cast(lists.words().word(ids[0]));
    return made[ids[0]];
  };
  nb::list originals, replacements, before, after;
  edits.for_each([&](Span<WordId> source, const PooledEdit& edit) {
    originals.append(spell(source.slice(edit.start, edit.end)));
    const WordId known = lists.words().find(edit.replacement);
    replacements.append(known == kNone ? nb::cast(edit.replacement) : spell({&known, 1}));
    before.append(spell(source.slice(edit.start - (edit.start > 0), edit.start)));
    after.append(spell(source.slice(edit.end, edit.end + (edit.end < source.size()))));
  });
  return nb::make_tuple(originals, replacements, before, after);
}

auto similarities(const EditColumns& edits) {
  std::vector<double> found;
  edits.for_each([&](Span<WordId> source, const PooledEdit& edit) {
    if (edit.start == edit.end || edit.replacement.empty()) return found.push_back(0);
    const std::string original = edits.lists->spell(source.slice(edit.start, edit.end));
    found.push_back(spelling_similarity(fold_case(original), fold_case(edit.replacement)));
  });
  return to_numpy(std::move(found));
}

}  // namespace

void bind_features(nb::module_& module) {
  nb::class_<ListColumns>(module, "ListColumns")
      .def("__init__", make_lists, "lists"_a)
      .def("lengths", lengths);

  nb::class_<EditColumns>(module, "EditColumns")
      .def_static("pooled", pooled_edits, "texts"_a, "lists"_a)
      .def_static("given", given_edits, "by_list"_a, "lists"_a)
      .def("of",
           [](const EditColumns& self, size_t list, const nb::tuple& kinds) {
             return pool_to_python(self.by_list.at(list), kinds);
           })
      .def("numbers", numbers)
      .def("words", words)
      .def("similarities", similarities);

  module.def(
      "score_adaptively",
      [](const ListColumns& lists) {
        return to_numpy(without_gil([&] { return score_adaptively(lists); }), kAdaptiveOrders);
      },
      "lists"_a);
  module.def(
      "score_rows",
      [](const NgramModel& model, const ListColumns& lists) {
        return to_numpy(without_gil([&] { return score_rows(model, lists); }));
      },
      "model"_a, "lists"_a);
  module.def(
      "score_edits",
      [](const NgramModel& model, const EditColumns& edits) {
        return to_numpy(without_gil([&] { return score_edits(model, edits); }), kFluencyColumns);
      },
      "model"_a, "edits"_a);
}

}  // namespace rerank
