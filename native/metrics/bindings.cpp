#include "core/interrupt.h"
#include "core/python.h"
#include "core/vocabulary.h"
#include "metrics/m2.h"
#include "metrics/three_way.h"

namespace rerank {
namespace {

using GoldTuples =
    std::vector<std::vector<std::tuple<uint32_t, uint32_t, std::vector<std::string>>>>;

std::vector<Annotation> annotations_of(const GoldTuples& gold) {
  std::vector<Annotation> annotations;
  for (const auto& edits : gold) {
    Annotation& annotation = annotations.emplace_back();
    for (const auto& [start, end, texts] : edits) annotation.push_back({start, end, texts});
  }
  return annotations;
}

// The counts of each hypothesis against each annotator, as instances of `counts_type`, and whether
// any needed the bounded search.
auto count_all(const std::string& source, const std::vector<std::string>& hypotheses,
               const GoldTuples& gold, uint32_t max_unchanged, bool ignore_case_and_spacing,
               nb::handle counts_type, size_t max_arcs) {
  std::vector<M2Result> results;
  without_gil([&] {
    const std::vector<Annotation> annotations = annotations_of(gold);
    const Tokens tokens = sentence_tokens(source);
    for (const std::string& hypothesis : hypotheses) {
      check_interrupt();
      results.push_back(count_m2(tokens, sentence_tokens(hypothesis), annotations,
                                 {max_unchanged, ignore_case_and_spacing, max_arcs}));
    }
  });
  nb::list all;
  bool bounded = false;
  for (const M2Result& result : results) {
    nb::list counts;
    for (const auto& [correct, proposed, wanted] : result.counts) {
      counts.append(
          named_tuple(counts_type, {nb::int_(correct), nb::int_(proposed), nb::int_(wanted)}));
    }
    all.append(counts);
    bounded = bounded || result.bounded;
  }
  return std::make_pair(all, bounded);
}

// For each reference: the hypothesis's column counts, then the unchanged source's.
auto count_all_columns(const std::string& source, const std::string& hypothesis,
                       const std::vector<std::string>& references) {
  VocabularyBuilder vocabulary(1);
  const auto encode = [&](const std::string& sentence) {
    Symbols symbols;
    for (const auto token : sentence_tokens(sentence)) symbols.push_back(vocabulary.add(token));
    return symbols;
  };
  const Symbols s = encode(source), h = encode(hypothesis);
  std::vector<std::array<uint32_t, 10>> rows;
  bool bounded = false;
  for (const std::string& reference : references) {
    const Symbols r = encode(reference);
    const ColumnCounts idle = count_columns(s, s, r), made = h == s ? idle : count_columns(s, h, r);
    rows.push_back({made.true_positives, made.true_negatives, made.false_positives,
                    made.false_negatives, made.both, 0, idle.true_negatives, 0,
                    idle.false_negatives, 0});
    bounded = bounded || made.bounded;
  }
  return std::make_pair(rows, bounded);
}

}  // namespace

void bind_metrics(nb::module_& module) {
  module.def("count_m2", count_all, "source"_a, "hypotheses"_a, "annotations"_a, "max_unchanged"_a,
             "ignore_case_and_spacing"_a, "counts_type"_a, "max_arcs"_a = M2Options{}.max_arcs);
  module.def(
      "match_m2",
      [](const std::string& source, const std::string& hypothesis, const GoldTuples& gold,
         uint32_t max_unchanged, bool ignore_case_and_spacing) {
        return count_m2(sentence_tokens(source), sentence_tokens(hypothesis), annotations_of(gold),
                        {max_unchanged, ignore_case_and_spacing})
            .matched;
      },
      "source"_a, "hypothesis"_a, "annotations"_a, "max_unchanged"_a, "ignore_case_and_spacing"_a,
      WithoutGil());
  module.def("count_columns", count_all_columns, "source"_a, "hypothesis"_a, "references"_a,
             WithoutGil());
}

}  // namespace rerank
