#include "core/python.h"
#include "lm/arpa.h"
#include "lm/exchange.h"
#include "lm/kneser_ney.h"
#include "lm/ngram_model.h"

namespace rerank {

void bind_lm(nb::module_& module) {
  module.attr("MAX_ORDER") = kMaxOrder;

  nb::class_<NgramModel>(module, "NgramModel")
      .def("__init__", open_image<NgramModel>, "image"_a)
      .def_prop_ro("counts",
                   [](const NgramModel& self) {
                     return std::vector<uint32_t>(self.counts().begin(), self.counts().end());
                   })
      .def(
          "knows",
          [](const NgramModel& self, std::string_view word) {
            return self.id(word) != kUnknownWord;
          },
          "word"_a)
      .def("followers", &NgramModel::followers, "least"_a)
      .def(
          "score",
          [](const NgramModel& self, const std::vector<std::string>& texts, bool start, bool end) {
            return to_numpy(without_gil([&] { return self.score(texts, start, end); }));
          },
          "texts"_a, "start"_a, "end"_a)
      .def(
          "word_scores",
          [](const NgramModel& self, const std::vector<std::string>& texts) {
            return to_numpy(without_gil([&] { return self.score_words(texts); }));
          },
          "texts"_a)
      .def(
          "write_arpa",
          [](const NgramModel& self, const nb::callable& write) {
            write_arpa(self, [&](std::string_view block) {
              write(nb::bytes(block.data(), block.size()));
            });
          },
          "write"_a);

  nb::class_<WordClasses>(module, "WordClasses")
      .def("__init__", open_image<WordClasses>, "image"_a)
      .def_static(
          "compile",
          [](const std::vector<std::pair<std::string_view, ClassId>>& words) {
            return to_numpy(WordClasses::compile(words));
          },
          "words"_a)
      .def("class_of", &WordClasses::class_of, "word"_a);

  nb::class_<EncodedText>(module, "EncodedText")
      .def(nb::init<>())
      .def(
          "__init__",
          [](EncodedText* self, const std::string& spill) { new (self) EncodedText(Spill(spill)); },
          "spill"_a)
      .def(
          "add",
          [](EncodedText& self, const std::vector<std::string_view>& sentences) {
            for (const std::string_view sentence : sentences) self.add_sentence(sentence);
          },
          "sentences"_a, WithoutGil())
      .def(
          "induce_classes",
          [](const EncodedText& self, ClassId count) {
            return to_numpy(without_gil([&] { return induce_classes(self, count); }));
          },
          "count"_a)
      .def("as_classes", as_classes, "classes"_a, WithoutGil())
      .def(
          "estimate",
          [](const EncodedText& self, const std::vector<uint32_t>& prune, size_t memory) {
            Estimate estimate =
                without_gil([&] { return estimate_kneser_ney(self, prune, memory); });
            Bytes image =
                without_gil([&] { return NgramModel::compile(std::move(estimate.trie)); });
            return std::make_pair(to_numpy(std::move(image)), estimate.fallback_orders);
          },
          "prune"_a, "memory"_a);

  nb::class_<ArpaReader>(module, "ArpaReader")
      .def(nb::init<>())
      .def("feed", &ArpaReader::feed, "block"_a, WithoutGil())
      .def("finish", [](ArpaReader& self) {
        return to_numpy(without_gil([&] { return NgramModel::compile(std::move(self).finish()); }));
      });
}

}  // namespace rerank
