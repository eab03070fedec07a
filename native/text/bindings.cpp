#include <algorithm>

#include "core/python.h"
#include "text/alignment.h"
#include "text/edit_types.h"
#include "text/edits.h"
#include "text/retokenize.h"
#include "text/tokenizer.h"

namespace rerank {

nb::list pool_to_python(const std::vector<PooledEdit>& pool, const nb::tuple& kinds) {
  nb::list proposals;
  if (pool.empty()) return proposals;
  const nb::object edit_type = kinds[0], proposal_type = kinds[1], nbest = kinds[2];
  const nb::object tokens = nbest.attr("source").attr("split")();
  for (const auto& [start, end, replacement, makers] : pool) {
    const nb::object edit =
        named_tuple(edit_type, {nb::int_(start), nb::int_(end), nb::cast(replacement)});
    proposals.append(named_tuple(proposal_type, {edit, nb::cast(makers), nbest, tokens}));
  }
  return proposals;
}

namespace {

nb::list locate_tokens(const nb::str& text, const nb::iterable& pieces, Py_ssize_t shift,
                       nb::handle type) {
  nb::list tokens;
  Py_ssize_t end = 0;
  for (const nb::handle piece : pieces) {
    if (!nb::isinstance<nb::str>(piece)) throw nb::type_error("a token is not a string");
    const Py_ssize_t start = PyUnicode_Find(text.ptr(), piece.ptr(), end, PY_SSIZE_T_MAX, 1);
    if (start < 0) throw nb::value_error("substring not found");
    end = start + PyUnicode_GetLength(piece.ptr());
    tokens.append(named_tuple(type, {piece, nb::int_(start + shift), nb::int_(end + shift)}));
  }
  return tokens;
}

size_t count_lines(std::string_view text) {
  size_t count = 0;
  for (size_t at = 0; (at = text.find('\n', at)) != text.npos; ++at) ++count;
  return count;
}

}  // namespace

void bind_text(nb::module_& module) {
  module.attr("MAX_TOKENS") = kMaxTokens;
  module.attr("MARKS") = kMarks;

  module.def(
      "extract_edits",
      [](std::string_view source, std::string_view hypothesis, nb::handle type) {
        const Tokens tokens = sentence_tokens(hypothesis);
        nb::list edits;
        for (const Edit& edit : extract_edits(sentence_tokens(source), tokens)) {
          const nb::object replacement = nb::cast(join_tokens(tokens, edit.from, edit.to));
          edits.append(named_tuple(type, {nb::int_(edit.start), nb::int_(edit.end), replacement}));
        }
        return edits;
      },
      "source"_a, "hypothesis"_a, "edit_type"_a);

  module.def(
      "pool_edits",
      [](std::string_view source, const std::vector<std::string_view>& hypotheses,
         const nb::tuple& kinds) { return pool_to_python(pool_edits(source, hypotheses), kinds); });

  module.def("spelling_similarity", spelling_similarity, "a"_a, "b"_a);
  module.def("edit_type", [](std::string_view original, std::string_view replacement) {
    return edit_type_names()[edit_type(original, replacement)];
  });

  module.def("locate_tokens", locate_tokens);
  module.def("count_lines", count_lines);
  module.def("contains", [](std::string_view text, std::string_view part) {
    return text.find(part) != text.npos;
  });
  module.def("has_unspaced", has_unspaced, "text"_a);
  std::u32string unspaced;
  for (const auto& block : kUnspaced) unspaced += {block[0], U'-', block[1]};
  module.attr("UNSPACED") = to_utf8(unspaced);
  module.def("is_regular", is_regular);
  module.def("are_alike", are_alike);
  module.def("word_overlap", word_overlap, "a"_a, "b"_a);

  module.def(
      "tokenize",
      [](std::string_view text, bool split_hyphens) { return tokenize(text, {split_hyphens}); },
      "text"_a, "split_hyphens"_a);

  module.def(
      "retokenize",
      [](std::string_view source, const std::vector<std::string_view>& hypotheses) {
        Retokenizer retokenizer(source);
        std::vector<std::string> restored;
        for (const std::string_view text : hypotheses)
          restored.push_back(retokenizer.restore(text));
        return restored;
      },
      "source"_a, "hypotheses"_a);
}

}  // namespace rerank
