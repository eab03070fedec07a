#include "core/fields.h"
#include "core/python.h"
#include "nbest/moses_line.h"
#include "text/tokens.h"

namespace rerank {
namespace {

nb::str to_python(std::string_view text) { return nb::str(text.data(), text.size()); }

// For each run of lines with one id: the id, the first line's number, and the hypotheses.
nb::list parse_block(std::string_view block, size_t line_number, const nb::callable& name_columns,
                     const nb::callable& make_hypothesis) {
  nb::list runs, hypotheses;
  std::optional<uint32_t> id;
  MosesLine parsed;
  Tokens tokens;
  std::vector<FeatureGroup> named;  // Dense features repeat, so their names are made once.
  nb::tuple columns;
  --line_number;
  for_each_line(block, [&](std::string_view line) {
    ++line_number;
    if (line.find_first_not_of(" \t") == std::string_view::npos) return;
    if (!parsed.parse(line)) {
      fail_at_line(line_number, "expected \"id ||| text ||| features ||| score\"", line);
    }
    split_tokens(parsed.text, tokens);
    if (parsed.id != id) {
      id = parsed.id;
      hypotheses = nb::list();
      runs.append(nb::make_tuple(parsed.id, line_number, hypotheses));
    }
    if (parsed.groups != named) {
      named = parsed.groups;
      nb::list groups;
      for (const auto& [name, size] : named) groups.append(nb::make_tuple(to_python(name), size));
      columns = nb::cast<nb::tuple>(name_columns(groups));
    }
    nb::dict features;
    for (size_t at = 0; at < parsed.values.size(); ++at) {
      features[nb::object(columns[at])] = nb::float_(parsed.values[at]);
    }
    const nb::object score = parsed.score ? nb::object(nb::float_(*parsed.score)) : nb::none();
    hypotheses.append(
        make_hypothesis(nb::make_tuple(join_tokens(tokens, 0, tokens.size()), score, features)));
  });
  return runs;
}

}  // namespace

void bind_nbest(nb::module_& module) {
  module.def("parse_moses_nbest", parse_block, "block"_a, "first_line"_a, "name_columns"_a,
             "make_hypothesis"_a);
}

}  // namespace rerank
