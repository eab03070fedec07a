#include "confusion/ngram_counts.h"
#include "confusion/site_features.h"
#include "core/interrupt.h"
#include "core/python.h"

namespace rerank {
namespace {

// Calls `visit` with the number, position and width of each site, which must be on a token.
template <class Visit>
void for_each_site(const TaggedText& text, TaskKind kind, Span<uint32_t> positions,
                   Span<uint8_t> choices, Visit visit) {
  nb::gil_scoped_release released;
  for (size_t at = 0; at < positions.size(); ++at) {
    check_interrupt(at);
    if (positions[at] >= text.size() || text.is_edge(positions[at])) fail_damaged();
    visit(at, positions[at], site_width(kind, choices.at(at)));
  }
}

auto features(const TaggedText& text, TaskKind kind, const ArrayIn<uint32_t>& positions,
              const ArrayIn<uint8_t>& choices) {
  TaggedText word;
  word.add("word", {});
  std::array<uint32_t, kMaxSiteFeatures> scratch;
  const size_t columns = site_features(word, kind, 1, 1, scratch.data());
  std::vector<uint32_t> found(positions.size() * columns);
  for_each_site(text, kind, span_of(positions), span_of(choices),
                [&](size_t at, size_t position, size_t width) {
                  site_features(text, kind, position, width, &found[at * columns]);
                });
  return to_numpy(std::move(found), columns);
}

auto ngrams(const TaggedText& text, TaskKind kind, const ArrayIn<uint32_t>& positions,
            const ArrayIn<uint8_t>& choices) {
  std::vector<uint64_t> found(positions.size() * kNgramShapes.size());
  for_each_site(text, kind, span_of(positions), span_of(choices),
                [&](size_t at, size_t position, size_t width) {
                  site_ngrams(text, position, width, &found[at * kNgramShapes.size()]);
                });
  return to_numpy(std::move(found), kNgramShapes.size());
}

auto tagger_examples(
    const std::vector<std::vector<std::pair<std::string, std::string>>>& sentences) {
  std::vector<uint32_t> found;
  std::vector<uint8_t> labels;
  for (const auto& sentence : sentences) {
    std::vector<Spelling> spellings;
    std::vector<Tag> tags;
    for (const auto& [word, tag] : sentence) {
      spellings.emplace_back(word);
      tags.push_back(tag_named(tag));
    }
    for (size_t at = 0; at < tags.size(); ++at) {
      const auto own = tagger_features(spellings, at, tags.data());
      found.insert(found.end(), own.begin(), own.end());
      labels.push_back(static_cast<uint8_t>(tags[at]));
    }
  }
  return std::pair(to_numpy(std::move(found), kTaggerFeatures), to_numpy(std::move(labels)));
}

struct CountReader {
  std::unordered_map<uint32_t, uint8_t> choices;
  bool gaps;
};

}  // namespace

void bind_confusion(nb::module_& module) {
  module.attr("TAGS") = kTagNames;
  module.attr("NGRAM_SHAPES") = kNgramShapes;
  module.def("tagger_examples", tagger_examples, "sentences"_a);

  nb::enum_<TaskKind>(module, "TaskKind")
      .value("WORDS", TaskKind::kWords)
      .value("ARTICLES", TaskKind::kArticles)
      .value("AGREEMENT", TaskKind::kAgreement);

  nb::class_<TaggedText>(module, "TaggedText")
      .def(
          "__init__",
          [](TaggedText* self, const std::vector<std::string>& sentences,
             const ArrayIn<int16_t>& tagger) {
            new (self) TaggedText(without_gil([&] {
              TaggedText text;
              for (const std::string& sentence : sentences) {
                check_interrupt();
                text.add(sentence, span_of(tagger));
              }
              return text;
            }));
          },
          "sentences"_a, "tagger"_a)
      .def("__len__", &TaggedText::size)
      .def("extend", &TaggedText::extend, "other"_a)
      .def("starts", [](const TaggedText& self) { return to_numpy(self.starts()); })
      .def("tags",
           [](const TaggedText& self) {
             std::vector<uint8_t> tags(self.size());
             for (size_t at = 0; at < tags.size(); ++at)
               tags[at] = static_cast<uint8_t>(self.tag(at));
             return to_numpy(std::move(tags));
           })
      .def(
          "sites",
          [](const TaggedText& self, TaskKind kind, const std::vector<std::string>& words) {
            std::vector<uint32_t> hashes;
            for (const std::string& word : words) hashes.push_back(Spelling(word).word);
            Sites sites = without_gil([&] { return find_sites(self, kind, hashes); });
            return std::pair(to_numpy(std::move(sites.positions)),
                             to_numpy(std::move(sites.choices)));
          },
          "kind"_a, "words"_a)
      .def("features", features, "kind"_a, "positions"_a, "choices"_a)
      .def("ngrams", ngrams, "kind"_a, "positions"_a, "choices"_a);

  nb::class_<CountReader>(module, "CountReader")
      .def(
          "__init__",
          [](CountReader* self, const std::vector<std::pair<std::string, uint8_t>>& words,
             bool gaps) {
            new (self) CountReader{{}, gaps};
            for (const auto& [word, choice] : words) self->choices[Spelling(word).word] = choice;
          },
          "words"_a, "gaps"_a)
      .def(
          "read",
          [](const CountReader& self, std::string_view block, size_t first_line) {
            ContextCounts found = without_gil(
                [&] { return read_ngram_counts(block, first_line, self.choices, self.gaps); });
            return std::tuple(to_numpy(std::move(found.keys)), to_numpy(std::move(found.shapes)),
                              to_numpy(std::move(found.choices)),
                              to_numpy(std::move(found.counts)));
          },
          "block"_a, "first_line"_a);
}

}  // namespace rerank
