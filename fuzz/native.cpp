// libFuzzer targets for the C++ that reads outside input. FUZZ_TARGET names the one to run.
// Refusing the input with FormatError is fine; anything else that goes wrong is a bug.
#include <algorithm>
#include <cstdlib>
#include <map>
#include <memory>
#include <string>

#include "combine/memt.h"
#include "confusion/ngram_counts.h"
#include "confusion/site_features.h"
#include "decoder/decoder.h"
#include "decoder/models/moses_table.h"
#include "decoder/models/operation_sequence.h"
#include "lm/arpa.h"
#include "metrics/m2.h"
#include "metrics/three_way.h"
#include "nbest/debris.h"
#include "nbest/json_list.h"
#include "nbest/moses_line.h"
#include "suggest/edit_rules.h"
#include "suggest/speller.h"
#include "text/edits.h"
#include "text/retokenize.h"
#include "text/tokenizer.h"

namespace rerank {
namespace {

constexpr std::string_view kSentence = "She have a new job , and he go home .";

void require(bool holds) {
  if (!holds) std::abort();
}

Image image_of(Bytes bytes) {
  const auto kept = std::make_shared<Bytes>(std::move(bytes));
  return {*kept, kept};
}

// With a true checksum, as a file made on purpose would have, so that the checks behind it are met.
Image sealed(std::string_view input) {
  Bytes bytes(input.begin(), input.end());
  seal_image(bytes);
  return image_of(std::move(bytes));
}

void use_model(Image image) {
  const auto model = std::make_shared<const NgramModel>(std::move(image));
  model->score(std::vector{std::string(kSentence)}, true, true);
  MosesTableReader reader(1);
  reader.feed("have ||| has ||| 0.5\ngo ||| goes ||| 0.5\ngo ||| go ||| 0.5\n");
  const auto table = std::make_shared<const PhraseTable>(image_of(reader.finish()));
  Decoder({table, {}, {}, {}, {}}, {{model, nullptr, false}}, nullptr, {1, 1}, {})
      .decode({std::string(kSentence)}, 3, 2, 1);
  write_arpa(*model, [](std::string_view) {});
}

void use_table(Image image) {
  const auto table = std::make_shared<const PhraseTable>(std::move(image));
  if (table->width() > 100) return;
  const std::vector<double> weights(table->width() + 4, 0.5);
  const std::vector features{&find_arc_feature("edit-counts"),
                             &find_arc_feature("character-distance")};
  Decoder({table, {}, features, {}, {}}, {}, nullptr, weights, {2, true, 0})
      .decode({std::string(kSentence)}, 3, 2, 1);
}

template <class Model>
std::shared_ptr<const Model> shared(Image image) {
  return std::make_shared<const Model>(std::move(image));
}

Image some_words() { return image_of(WordList::compile({{"goes", 9}, {"home", 90}, {"Job", 5}})); }
Image some_errors() { return image_of(ErrorModel::compile({{"es", "", -1.0f}}, -5)); }
Image some_classes() { return image_of(WordClasses::compile({{"he", 1}})); }

void use_speller(Image words, Image errors, std::string_view text = kSentence) {
  std::vector<Suggestion> found;
  Speller(shared<WordList>(words), shared<ErrorModel>(errors))
      .suggest(sentence_tokens(text), found);
}

void use_rules(Image rules, Image classes, std::string_view text = kSentence) {
  std::vector<Suggestion> found;
  const Tokens tokens = sentence_tokens(text);
  EditRules(rules, shared<WordList>(some_words()), shared<WordClasses>(classes))
      .suggest(tokens, found);
  for (const Suggestion& made : found) require(made.start < made.end && made.end <= tokens.size());
}

Image rules_from(std::string_view source, std::string_view target) {
  const std::vector pairs(3, std::pair{std::string(source), std::string(target)});
  return image_of(EditRules::train(pairs, WordList(some_words()), WordClasses(some_classes())));
}

void arpa(std::string_view input) {
  ArpaReader reader;
  reader.feed(input);
  use_model(image_of(NgramModel::compile(std::move(reader).finish())));
}

void moses_table(std::string_view input) {
  MosesTableReader reader(2);
  reader.feed(input);
  use_table(image_of(reader.finish()));
}

void moses_line(std::string_view input) {
  MosesLine line;
  if (!line.parse(input)) return;
  size_t values = 0;
  for (const FeatureGroup& group : line.groups) values += group.size;
  require(values == line.values.size());
}

// One reader takes all the lines, since it remembers the names of features.
void json_lists(std::string_view input) {
  JsonListReader reader, again;
  for (size_t end; !input.empty(); input.remove_prefix(std::min(input.size(), end + 1))) {
    end = std::min(input.find('\n'), input.size());
    const std::vector<char> line(input.begin(), input.begin() + end);  // Nothing lies past its end.
    const JsonList* list = reader.read({line.data(), line.size()});
    if (!list) continue;
    require(list->scores.size() == list->texts.size() &&
            list->values.size() == list->texts.size() * list->names.size());
    std::string written;
    if (!write_json_list(*list, written)) continue;
    if (const JsonList* copy = again.read({written.data(), written.size() - 1})) {
      require(copy->source == list->source && copy->texts == list->texts &&
              copy->names == list->names &&
              std::equal(copy->values.begin(), copy->values.end(), list->values.begin()));
    }
  }
}

// A source, a hypothesis and a reference, on three lines.
void sentences(std::string_view input) {
  const auto next_line = [&] {
    const std::string_view line = input.substr(0, input.find('\n'));
    input.remove_prefix(std::min(input.size(), line.size() + 1));
    return line;
  };
  const std::string_view first = next_line(), second = next_line();
  const Tokens source = sentence_tokens(first), hypothesis = sentence_tokens(second);
  const Tokens reference = sentence_tokens(next_line());
  tokenize(second, {true, true});
  Retokenizer(first).restore(second);
  may_have_debris(first, second);
  operation_sequence(first, second);
  use_speller(some_words(), some_errors(), first);
  use_rules(rules_from(first, second), some_classes(), first);

  const std::vector<std::string> inputs{std::string(first), std::string(second),
                                        join_tokens(reference, 0, reference.size())};
  require(
      !search_memt(inputs, std::vector<double>{1, 1, 1, 1, 1, 1, -2, 0}, nullptr, 3, 5).empty());
  for (const PooledEdit& edit : pool_edits(first, {inputs[1], inputs[2]}))
    require(!edit.makers.empty());

  Tokens rebuilt;
  Annotation gold;
  size_t done = 0;
  for (const Edit& edit : extract_edits(source, reference)) {
    require(done <= edit.start);
    rebuilt.insert(rebuilt.end(), source.begin() + done, source.begin() + edit.start);
    rebuilt.insert(rebuilt.end(), reference.begin() + edit.from, reference.begin() + edit.to);
    gold.push_back({edit.start, edit.end, {join_tokens(reference, edit.from, edit.to)}});
    done = edit.end;
  }
  rebuilt.insert(rebuilt.end(), source.begin() + done, source.end());
  require(rebuilt == reference);
  const auto symbols = [](const Tokens& tokens) {
    Symbols numbers;
    for (const auto token : tokens) numbers.push_back(low_half(hash_text(token)) | 1);
    return numbers;
  };
  count_columns(symbols(source), symbols(hypothesis), symbols(reference));
  for (const size_t max_arcs : {0, 100'000}) {
    const M2Counts counts = count_m2(source, hypothesis, {gold}, {2, false, max_arcs}).counts[0];
    require(counts.correct <= counts.proposed && counts.correct <= counts.gold);
  }
}

// The input is both a sentence and the weights of its tagger, so that any tags can occur.
void sites(std::string_view input) {
  std::vector<int16_t> weights(kTags + 1);
  weights.insert(weights.end(), input.begin(), input.end());
  TaggedText text;
  text.add(input, weights);
  std::array<uint32_t, kMaxSiteFeatures> features;
  std::array<uint64_t, kNgramShapes.size()> ngrams;
  for (const TaskKind kind : {TaskKind::kWords, TaskKind::kArticles, TaskKind::kAgreement}) {
    const Sites found = find_sites(text, kind, {Spelling("to").word});
    for (size_t at = 0; at < found.positions.size(); ++at) {
      const size_t width = site_width(kind, found.choices[at]);
      site_features(text, kind, found.positions[at], width, features.data());
      site_ngrams(text, found.positions[at], width, ngrams.data());
    }
  }
}

const std::map<std::string, void (*)(std::string_view)> kTargets{
    {"arpa", arpa},
    {"binary-lm", [](std::string_view input) { use_model(sealed(input)); }},
    {"moses-table", moses_table},
    {"binary-table", [](std::string_view input) { use_table(sealed(input)); }},
    {"binary-words", [](std::string_view input) { use_speller(sealed(input), some_errors()); }},
    {"binary-spelling", [](std::string_view input) { use_speller(some_words(), sealed(input)); }},
    {"binary-rules", [](std::string_view input) { use_rules(sealed(input), some_classes()); }},
    {"binary-classes",
     [](std::string_view input) { use_rules(rules_from("a", "b"), sealed(input)); }},
    {"json-lists", json_lists},
    {"moses-line", moses_line},
    {"sentences", sentences},
    {"sites", sites},
    {"ngram-counts",
     [](std::string_view input) { read_ngram_counts(input, 1, {{Spelling("to").word, 1}}, true); }},
};

}  // namespace
}  // namespace rerank

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const auto target = rerank::kTargets.at(std::getenv("FUZZ_TARGET"));
  try {
    target({reinterpret_cast<const char*>(data), size});
  } catch (const rerank::FormatError&) {
  }
  return 0;
}
