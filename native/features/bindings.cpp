#include <numeric>
#include <optional>

#include "core/python.h"
#include "features/adaptive_lm.h"
#include "features/edit_words.h"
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
  if (lists && texts.size() != lists->lists()) throw std::invalid_argument("these are other lists");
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

auto sizes(const EditColumns& edits) {
  std::vector<size_t> found;
  for (const auto& own : edits.by_list) found.push_back(own.size());
  return found;
}

auto shares(const EditColumns& edits, const std::vector<std::vector<double>>& weights) {
  std::vector<double> found;
  for (size_t list = 0; list < edits.by_list.size(); ++list) {
    const std::vector<double>& own = weights.at(list);
    const double total = std::accumulate(own.begin(), own.end(), 0.0);
    for (const PooledEdit& edit : edits.by_list[list]) {
      double sum = 0;
      for (const uint32_t maker : edit.makers) sum += own.at(maker);
      found.push_back(sum / total);
    }
  }
  return found;
}

void make_words(EditWords* self, const EditColumns& edits) {
  const nb::gil_scoped_release released;
  std::optional<nb::gil_scoped_acquire> held;  // Once, since each time may wait for another thread.
  new (self) EditWords(edits, [&](std::string_view text) {
    if (!held) held.emplace();
    return nb::cast<std::string>(nb::cast(text).attr("lower")());
  });
}

nb::list joined(const EditWords& words, const std::vector<size_t>& parts) {
  nb::list found;
  std::string text;
  for (size_t row = 0; row < words.size(); ++row) {
    words.join(row, parts, text);
    found.append(text);
  }
  return found;
}

using WordColumn = std::pair<const EditWords*, std::vector<size_t>>;

nb::list hash_words(const std::vector<std::pair<std::string_view, WordColumn>>& named) {
  std::vector<std::vector<uint64_t>> keys;
  without_gil([&] {
    std::string text;
    for (const auto& [name, column] : named) {
      const uint64_t seed = hash_text(name);
      const auto& [words, parts] = column;
      std::vector<uint64_t>& own = keys.emplace_back(words->size());
      for (size_t row = 0; row < own.size(); ++row) {
        words->join(row, parts, text);
        own[row] = hash_text(text, seed);
      }
    }
  });
  nb::list arrays;
  for (std::vector<uint64_t>& own : keys) arrays.append(to_numpy(std::move(own)));
  return arrays;
}

// For each edit: the characters that it removes and adds, the first that it removes, and how alike
// its sides are spelt.
auto spellings(const EditWords& words) {
  const auto length = [](std::string_view text) {
    return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
  };
  std::vector<double> found;
  without_gil([&] {
    for (size_t row = 0; row < words.size(); ++row) {
      const std::string_view old = words.part(row, EditWords::kOriginal);
      const std::string_view other = words.part(row, EditWords::kReplacement);
      size_t first = 0;
      found.push_back(static_cast<double>(length(old)));
      found.push_back(static_cast<double>(length(other)));
      found.push_back(old.empty() ? 0 : next_character(old, first));
      found.push_back(old.empty() || other.empty() ? 0 : spelling_similarity(old, other));
    }
  });
  return to_numpy(std::move(found), 4);
}

}  // namespace

void bind_features(nb::module_& module) {
  nb::class_<ListColumns>(module, "ListColumns")
      .def("__init__", make_lists, "lists"_a)
      .def("lengths", lengths);

  nb::class_<EditColumns>(module, "EditColumns")
      .def_static("pooled", pooled_edits, "texts"_a, "lists"_a = nb::none())
      .def_static("given", given_edits, "by_list"_a, "lists"_a)
      .def("of",
           [](const EditColumns& self, size_t list, const nb::tuple& kinds) {
             return pool_to_python(self.by_list.at(list), kinds);
           })
      .def("numbers", numbers)
      .def("sizes", sizes)
      .def("shares", shares);

  nb::class_<EditWords>(module, "EditWords")
      .def("__init__", make_words)
      .def("joined", joined)
      .def("spellings", spellings)
      .def("types", [](const EditWords& self) { return to_numpy(self.types()); });

  module.def("hash_words", hash_words);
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
