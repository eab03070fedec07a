#include "core/python.h"
#include "suggest/edit_rules.h"
#include "suggest/speller.h"

namespace rerank {
namespace {

auto suggest(const Suggester& suggester, std::string_view sentence) {
  std::vector<Suggestion> found;
  suggester.suggest(sentence_tokens(sentence), found);
  std::vector<std::tuple<uint32_t, uint32_t, std::string, decltype(Suggestion::values)>> rows;
  for (const Suggestion& made : found) {
    rows.emplace_back(made.start, made.end, made.target, made.values);
  }
  return rows;
}

auto near(const WordList& words, std::string_view word, size_t edits) {
  std::vector<std::pair<std::string_view, uint32_t>> found;
  for (const WordList::Match& match : words.near(fold_case(word), edits, 0)) {
    found.emplace_back(match.word, match.distance);
  }
  return found;
}

}  // namespace

void bind_suggest(nb::module_& module) {
  nb::class_<WordList>(module, "WordList")
      .def("__init__", open_image<WordList>, "image"_a)
      .def_ro_static("TRUSTED", &WordList::kTrusted)
      .def_static(
          "compile",
          [](const std::vector<std::pair<std::string_view, uint32_t>>& counts) {
            return to_numpy(without_gil([&] { return WordList::compile(counts); }));
          },
          "counts"_a)
      .def("count", &WordList::count, "word"_a)
      .def("near", near, "word"_a, "edits"_a);

  nb::class_<ErrorModel>(module, "ErrorModel")
      .def("__init__", open_image<ErrorModel>, "image"_a)
      .def_ro_static("LONGEST_PIECE", &ErrorModel::kLongestPiece)
      .def_static(
          "compile",
          [](const std::vector<ErrorModel::Slip>& slips, float unseen) {
            return to_numpy(ErrorModel::compile(slips, unseen));
          },
          "slips"_a, "unseen"_a)
      .def(
          "score",
          [](const ErrorModel& self, std::string_view meant, std::string_view written) {
            return self.score(fold_case(meant), fold_case(written));
          },
          "meant"_a, "written"_a);

  nb::class_<Suggester>(module, "Suggester")
      .def_prop_ro("columns", &Suggester::columns)
      .def("suggest", suggest, "sentence"_a);

  nb::class_<Speller, Suggester>(module, "Speller")
      .def(nb::init<std::shared_ptr<const WordList>, std::shared_ptr<const ErrorModel>>(),
           "words"_a, "errors"_a);

  nb::class_<EditRules, Suggester>(module, "EditRules")
      .def(
          "__init__",
          [](EditRules* self, const ArrayIn<uint8_t>& image, std::shared_ptr<const WordList> words,
             std::shared_ptr<const WordClasses> classes) {
            new (self) EditRules(image_of(image), std::move(words), std::move(classes));
          },
          "image"_a, "words"_a, "classes"_a)
      .def_static(
          "train",
          [](const std::vector<std::pair<std::string, std::string>>& pairs, const WordList& words,
             const WordClasses& classes) {
            return to_numpy(without_gil([&] { return EditRules::train(pairs, words, classes); }));
          },
          "pairs"_a, "words"_a, "classes"_a);
}

}  // namespace rerank
