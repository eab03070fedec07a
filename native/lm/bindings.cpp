#include "core/python.h"
#include "lm/arpa.h"
#include "lm/kneser_ney.h"
#include "lm/ngram_model.h"

namespace rerank {

void bind_lm(nb::module_& module) {
  module.attr("MAX_ORDER") = kMaxOrder;

  nb::class_<NgramModel>(module, "NgramModel")
      .def(
          "__init__",
          [](NgramModel* self, const ArrayIn<uint8_t>& image) {
            new (self) NgramModel(image_of(image));
          },
          "image"_a)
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
      .def(
          "score",
          [](const NgramModel& self, const std::vector<std::string>& texts, bool start, bool end) {
            return to_numpy(without_gil([&] {
              std::vector<double> scores;
              for (const std::string& text : texts) scores.push_back(self.score(text, start, end));
              return scores;
            }));
          },
          "texts"_a, "start"_a, "end"_a)
      .def(
          "write_arpa",
          [](const NgramModel& self, const nb::callable& write) {
            write_arpa(self, [&](std::string_view block) {
              write(nb::bytes(block.data(), block.size()));
            });
          },
          "write"_a);

  nb::class_<KneserNey>(module, "KneserNey")
      .def(nb::init<>())
      .def(
          "add",
          [](KneserNey& self, const std::vector<std::string_view>& sentences) {
            for (const std::string_view sentence : sentences) self.add_sentence(sentence);
          },
          "sentences"_a)
      .def(
          "estimate",
          [](KneserNey& self, const std::vector<uint32_t>& prune) {
            Estimate estimate = without_gil([&] { return std::move(self).estimate(prune); });
            Bytes image =
                without_gil([&] { return NgramModel::compile(std::move(estimate.trie)); });
            return std::make_pair(to_numpy(std::move(image)), estimate.fallback_orders);
          },
          "prune"_a);

  nb::class_<ArpaReader>(module, "ArpaReader")
      .def(nb::init<>())
      .def("feed", &ArpaReader::feed, "block"_a, WithoutGil())
      .def("finish", [](ArpaReader& self) {
        return to_numpy(without_gil([&] { return NgramModel::compile(std::move(self).finish()); }));
      });
}

}  // namespace rerank
