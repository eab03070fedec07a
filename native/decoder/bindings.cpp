#include <algorithm>

#include "core/interrupt.h"
#include "core/python.h"
#include "decoder/decoder.h"
#include "decoder/models/moses_table.h"
#include "decoder/models/operation_sequence.h"
#include "decoder/training/fill_up.h"
#include "decoder/training/lexical_table.h"
#include "decoder/training/phrase_examples.h"
#include "decoder/training/phrase_extraction.h"
#include "decoder/training/word_alignment.h"

namespace rerank {
namespace {

using LinkPairs = std::vector<std::pair<uint16_t, uint16_t>>;

std::vector<float> copy_of(const ArrayIn<float>& values) {
  return {values.data(), values.data() + values.size()};
}

LinkPairs as_pairs(const std::vector<Link>& links) {
  LinkPairs pairs;
  for (const Link link : links) pairs.emplace_back(link.source, link.target);
  return pairs;
}

void add_pair(ParallelCorpus& corpus, std::string_view source, std::string_view target,
              const LinkPairs& links) {
  SentencePair pair{corpus.encode(source), corpus.encode(target), {}};
  for (const auto& [i, j] : links) {
    if (i >= pair.source.size() || j >= pair.target.size()) {
      throw std::invalid_argument("a link is outside its sentences");
    }
    pair.links.push_back({i, j});
  }
  std::sort(pair.links.begin(), pair.links.end());
  corpus.pairs.push_back(std::move(pair));
}

auto look_up(const PhraseTable& table, std::string_view source) {
  std::vector<std::pair<std::string, std::vector<float>>> found;
  PhraseTable::Node node = PhraseTable::kRoot;
  for (const std::string_view token : sentence_tokens(source)) {
    node = table.child(node, table.vocabulary().find(token));
    if (node == kNone) return found;
  }
  const PhraseTable::Range options = table.options(node);
  for (uint32_t option = options.first; option < options.last; ++option) {
    Tokens words;
    for (const WordId word : table.target(option)) words.push_back(table.vocabulary().word(word));
    const Span<float> scores = table.scores(option);
    found.emplace_back(join_tokens(words, 0, words.size()),
                       std::vector<float>(scores.begin(), scores.end()));
  }
  return found;
}

std::vector<const ArcFeature*> features_named(const std::vector<std::string>& names) {
  std::vector<const ArcFeature*> features;
  for (const std::string& name : names) features.push_back(&find_arc_feature(name));
  return features;
}

size_t write_moses(const PhraseTable& table, const std::vector<std::string>& arc_features,
                   const nb::callable& write) {
  return write_moses_table(table, features_named(arc_features), [&](std::string_view block) {
    check_interrupt();
    write(nb::bytes(block.data(), block.size()));
  });
}

template <class T>
std::vector<T> gather(const std::vector<Decoded>& lists, std::vector<T> Decoded::* field) {
  std::vector<T> all;
  for (const Decoded& list : lists)
    all.insert(all.end(), (list.*field).begin(), (list.*field).end());
  return all;
}

auto decode(const Decoder& decoder, const std::vector<std::string>& sources, size_t k, size_t beam,
            size_t jobs) {
  std::vector<Decoded> lists = without_gil([&] { return decoder.decode(sources, k, beam, jobs); });
  std::vector<std::vector<std::string>> texts;
  for (Decoded& list : lists) texts.push_back(std::move(list.texts));
  return std::make_tuple(std::move(texts), to_numpy(gather(lists, &Decoded::scores)),
                         to_numpy(gather(lists, &Decoded::features), decoder.width()),
                         to_numpy(gather(lists, &Decoded::sparse)),
                         to_numpy(gather(lists, &Decoded::sparse_sizes)));
}

void make_decoder(Decoder* self, std::shared_ptr<const PhraseTable> table,
                  std::vector<std::shared_ptr<const Suggester>> suggesters,
                  const std::vector<std::string>& arc_features,
                  std::shared_ptr<const PhraseClassifier> classifier,
                  std::shared_ptr<const SparseFeatures> sparse,
                  const std::vector<SequenceModel>& models, std::shared_ptr<const JointModel> joint,
                  const std::vector<double>& weights, size_t table_limit, bool keep_copies,
                  double unknown_word_score) {
  ArcParts parts{std::move(table), std::move(suggesters), features_named(arc_features),
                 std::move(classifier), std::move(sparse)};
  new (self) Decoder(parts, models, std::move(joint), weights,
                     {table_limit, keep_copies, unknown_word_score});
}

void bind_phrase_classifier(nb::module_& module) {
  nb::class_<PhraseTemplates>(module, "PhraseTemplates")
      .def(nb::init<std::shared_ptr<const WordClasses>, bool>(), "classes"_a.none(), "edits"_a);

  nb::class_<PhraseClassifier>(module, "PhraseClassifier")
      .def_ro_static("BITS", &PhraseFeatures::kBits)
      .def(
          "__init__",
          [](PhraseClassifier* self, const PhraseTemplates& templates,
             const ArrayIn<float>& weights, float copy_bias) {
            new (self) PhraseClassifier(templates, copy_of(weights), copy_bias);
          },
          "templates"_a, "weights"_a, "copy_bias"_a);

  nb::class_<PhraseExamples>(module, "PhraseExamples")
      .def(nb::init<const ParallelCorpus&, const PhraseTable&>(), "corpus"_a, "table"_a,
           nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("format", &PhraseExamples::format, "pairs"_a, "templates"_a, "copies"_a, WithoutGil())
      .def("judge", &PhraseExamples::judge, "pairs"_a, "classifier"_a, WithoutGil());
}

void bind_joint_model(nb::module_& module) {
  module.def("joint_edits", JointSymbols::edit_names, "source"_a, "target"_a);

  nb::class_<JointSymbols>(module, "JointSymbols")
      .def(nb::init<const std::vector<std::string>&, const std::vector<std::string>&>(), "words"_a,
           "edits"_a)
      .def_prop_ro("words", &JointSymbols::words)
      .def_prop_ro("outputs", &JointSymbols::outputs)
      .def(
          "examples",
          [](const JointSymbols& self,
             const std::vector<std::pair<std::string, std::string>>& pairs) {
            std::vector<uint16_t> rows;
            for (const auto& [source, target] : pairs) self.add_examples(source, target, rows);
            return to_numpy(std::move(rows), JointSymbols::kHistory + JointSymbols::kWindow + 1);
          },
          "pairs"_a);

  nb::class_<JointModel>(module, "JointModel")
      .def(
          "__init__",
          [](JointModel* self, const JointSymbols& symbols,
             const std::vector<ArrayIn<float>>& layers) {
            const auto layer = [&](size_t at) { return copy_of(layers.at(at)); };
            new (self) JointModel(symbols, {layer(0), layer(1), layer(2), layer(3), layer(4)});
          },
          "symbols"_a, "layers"_a);
}

}  // namespace

void bind_decoder(nb::module_& module) {
  bind_phrase_classifier(module);
  bind_joint_model(module);

  nb::class_<ParallelCorpus>(module, "ParallelCorpus")
      .def(nb::init<>())
      .def("add", add_pair, "source"_a, "target"_a, "links"_a = LinkPairs())
      .def("align", align_words, "jobs"_a, WithoutGil())
      .def(
          "links",
          [](const ParallelCorpus& self, size_t pair) {
            return as_pairs(self.pairs.at(pair).links);
          },
          "pair"_a)
      .def(
          "lexical_table",
          [](const ParallelCorpus& self, const std::vector<uint32_t>& chosen) {
            return to_numpy(without_gil([&] { return LexicalTable::compile(self, chosen); }));
          },
          "chosen"_a)
      .def(
          "phrase_table",
          [](const ParallelCorpus& self, const std::vector<uint32_t>& chosen, size_t max_length,
             double discount, size_t longest_singleton) {
            return to_numpy(without_gil([&] {
              return extract_phrases(self, chosen, max_length, discount, longest_singleton);
            }));
          },
          "chosen"_a, "max_length"_a, "discount"_a, "longest_singleton"_a);

  nb::class_<PhraseTable>(module, "PhraseTable")
      .def("__init__", open_image<PhraseTable>, "image"_a)
      .def_prop_ro("size", &PhraseTable::size)
      .def_prop_ro("width", &PhraseTable::width)
      .def("look_up", look_up, "source"_a)
      .def("write_moses", write_moses, "arc_features"_a, "write"_a)
      .def(
          "fill_up",
          [](const PhraseTable& self, const PhraseTable& other) {
            return to_numpy(without_gil([&] { return fill_up(self, other); }));
          },
          "other"_a);

  nb::class_<LexicalTable>(module, "LexicalTable")
      .def("__init__", open_image<LexicalTable>, "image"_a)
      .def(
          "score",
          [](const LexicalTable& self, const ListColumns& lists) {
            return to_numpy(without_gil([&] { return self.score(lists); }), LexicalTable::kColumns);
          },
          "lists"_a);

  nb::class_<MosesTableReader>(module, "MosesTableReader")
      .def(nb::init<uint32_t, size_t>(), "width"_a, "longest"_a)
      .def("feed", &MosesTableReader::feed, "block"_a, WithoutGil())
      .def("finish", [](const MosesTableReader& self) {
        return to_numpy(without_gil([&] { return self.finish(); }));
      });

  module.def(
      "arc_feature_columns", [](std::string_view name) { return find_arc_feature(name).columns; },
      "name"_a);

  module.def("operation_sequence", operation_sequence, "source"_a, "target"_a);

  nb::class_<SparseFeatures>(module, "SparseFeatures")
      .def_ro_static("SET_SIZE", &SparseFeatures::kSetSize)
      .def(
          "__init__",
          [](SparseFeatures* self, const std::vector<std::string>& names,
             std::shared_ptr<const WordClasses> classes, const ArrayIn<float>& weights) {
            new (self) SparseFeatures(names, std::move(classes), copy_of(weights));
          },
          "names"_a, "classes"_a.none(), "weights"_a);

  nb::class_<SequenceModel>(module, "SequenceModel")
      .def(nb::init<std::shared_ptr<const NgramModel>, std::shared_ptr<const WordClasses>, bool>(),
           "ngrams"_a, "classes"_a.none(), "of_operations"_a);

  nb::class_<Decoder>(module, "Decoder")
      .def("__init__", make_decoder, "table"_a, "suggesters"_a, "arc_features"_a,
           "classifier"_a.none(), "sparse"_a.none(), "models"_a, "joint"_a.none(), "weights"_a,
           "table_limit"_a, "keep_copies"_a, "unknown_word_score"_a)
      .def("decode", decode, "sources"_a, "k"_a, "beam"_a, "jobs"_a);
}

}  // namespace rerank
