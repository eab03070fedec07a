// A reader spends its time making and checking Python objects, so those loops are here.
#include <algorithm>
#include <cmath>

#include "core/hash.h"
#include "core/python.h"
#include "nbest/debris.h"
#include "nbest/json_list.h"
#include "nbest/moses_line.h"
#include "nbest/screen.h"

namespace rerank {
namespace {

nb::str to_python(std::string_view text) { return nb::str(text.data(), text.size()); }

// Iterates over a block of a Moses list. For each run of lines with one id, it gives the id, the
// first line's number, and the hypotheses.
class MosesRuns {
 public:
  MosesRuns(nb::str block, size_t first_line, nb::callable name_columns, nb::object type)
      : block_(block),
        rest_(nb::cast<std::string_view>(block)),
        next_line_(first_line),
        name_columns_(name_columns),
        type_(type) {
    advance();
  }

  size_t next_line() const { return next_line_; }

  nb::tuple next() {
    if (!has_line_) throw nb::stop_iteration();
    const uint32_t id = line_.id;
    const size_t first_line = next_line_ - 1;
    nb::list hypotheses;
    for (; has_line_ && line_.id == id; advance()) hypotheses.append(hypothesis());
    return nb::make_tuple(id, first_line, hypotheses);
  }

 private:
  void advance() {
    for (has_line_ = false; !has_line_ && !rest_.empty(); ++next_line_) {
      const std::string_view text = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(text.size() + 1, rest_.size()));
      has_line_ = text.find_first_not_of(" \t") != std::string_view::npos;
      if (has_line_ && !line_.parse(text)) {
        fail_at_line(next_line_, "expected \"id ||| text ||| features ||| score\"", text);
      }
    }
  }

  nb::object hypothesis() {
    if (line_.groups != named_) {
      named_ = line_.groups;
      nb::list groups;
      for (const auto& [name, size] : named_) groups.append(nb::make_tuple(to_python(name), size));
      blank_features_ = nb::cast<nb::dict>(name_columns_(groups));
    }
    const auto features = nb::steal<nb::dict>(PyDict_Copy(blank_features_.ptr()));
    if (!features.is_valid()) throw nb::python_error();
    size_t at = 0;
    for (const auto column : blank_features_) features[column.first] = line_.values.at(at++);
    const nb::object score = line_.score ? nb::object(nb::float_(*line_.score)) : nb::none();
    if (is_regular(line_.text)) return named_tuple(type_, {to_python(line_.text), score, features});
    split_tokens(line_.text, tokens_);
    return named_tuple(type_,
                       {to_python(join_tokens(tokens_, 0, tokens_.size())), score, features});
  }

  nb::str block_;
  std::string_view rest_;
  size_t next_line_;
  nb::callable name_columns_;
  nb::object type_;
  MosesLine line_;
  bool has_line_ = false;
  Tokens tokens_;
  std::vector<FeatureGroup> named_;  // Dense features repeat, so their names are made once.
  nb::dict blank_features_;
};

// Reads our own JSON Lines. It parses without Python's lock, for the threads that use the lists.
class JsonLists {
 public:
  // For each block, the fields of its lines, or None unless every line is such a list.
  nb::list read(const std::vector<std::string_view>& blocks) {
    std::vector<std::vector<Line>> parsed;
    without_gil([&] {
      for (const std::string_view block : blocks) parsed.push_back(parse(block));
    });
    nb::list found;
    for (const std::vector<Line>& lines : parsed) {
      nb::list own;
      for (const Line& line : lines) own.append(fields(line));
      found.append(lines.empty() ? nb::none() : nb::object(own));
    }
    return found;
  }

 private:
  using Names = std::shared_ptr<const std::vector<std::string>>;
  struct Line {
    uint32_t id;
    std::string source;
    std::vector<std::string> texts;
    std::vector<double> scores, values;
    Names names;
  };

  std::vector<Line> parse(std::string_view block) {
    std::vector<Line> lines;
    for (size_t start = 0, end = 0; start < block.size(); start = end + 1) {
      end = std::min(block.find('\n', start), block.size());
      const JsonList* list = reader_.read(block.substr(start, end - start));
      if (!list) return {};
      const auto& [id, source, texts, names, scores, values] = *list;
      if (std::exchange(layout_, reader_.layout()) != reader_.layout()) {
        parsed_names_ = std::make_shared<std::vector<std::string>>(names.begin(), names.end());
      }
      lines.push_back({id,
                       std::string(source),
                       {texts.begin(), texts.end()},
                       {scores.begin(), scores.end()},
                       {values.begin(), values.end()},
                       parsed_names_});
    }
    return lines;
  }

  nb::tuple fields(const Line& line) {
    if (line.names != given_names_) names_ = nb::tuple(nb::cast(*(given_names_ = line.names)));
    const nb::bytes values(line.values.data(), line.values.size() * sizeof(double));
    return nb::make_tuple(line.id, line.source, line.texts, line.scores, names_, values);
  }

  JsonListReader reader_;
  size_t layout_ = 0;
  Names parsed_names_, given_names_;
  nb::tuple names_;
};

nb::object format_json_list(uint32_t id, std::string_view source,
                            std::vector<std::string_view> texts, const std::vector<double>& scores,
                            std::vector<std::string_view> names, const nb::bytes& bytes) {
  std::vector<double> values(bytes.size() / sizeof(double));
  std::copy_n(bytes.c_str(), values.size() * sizeof(double),
              reinterpret_cast<char*>(values.data()));
  thread_local std::string line;
  line.clear();
  const JsonList list{id, source, std::move(texts), std::move(names), scores, values};
  return write_json_list(list, line) ? nb::object(to_python(line)) : nb::none();
}

int spaces(std::string_view text) {
  int count = 0;
  for (size_t first = 0; first < text.size(); first += UINT8_MAX) {
    uint8_t some = 0;  // So that a vector counts as many bytes as it holds.
    for (const char byte : text.substr(first, UINT8_MAX)) some += byte == ' ';
    count += some;
  }
  return count;
}

// The places of the texts that are empty, or have at least `excess` more spaces than the source.
std::vector<size_t> empty_or_longer(std::string_view source,
                                    const std::vector<std::string_view>& texts, int excess) {
  const int least = spaces(source) + excess;
  std::vector<size_t> places;
  for (size_t at = 0; at < texts.size(); ++at) {
    if (texts[at].empty() || spaces(texts[at]) >= least) places.push_back(at);
  }
  return places;
}

// The same, but for the empty ones, where each text has its own source.
std::vector<size_t> longer_lines(const std::vector<std::string_view>& sources,
                                 const std::vector<std::string_view>& texts, int excess) {
  std::vector<size_t> places;
  for (size_t at = 0; at < texts.size(); ++at) {
    if (texts[at].size() <= sources.at(at).size()) continue;
    if (spaces(texts[at]) >= spaces(sources[at]) + excess) places.push_back(at);
  }
  return places;
}

bool is_clean(std::string_view source, std::string_view text, bool debris) {
  return Screen(source, debris).passes(text);
}

using Scores = std::vector<std::optional<double>>;

bool is_in_order(const Scores& scores) {
  return std::is_sorted(scores.rbegin(), scores.rend());  // A missing score is the lowest.
}

// For each source with its texts, whether they are all clean, and in order of score.
std::vector<bool> are_clean(
    const std::vector<std::tuple<std::string_view, std::vector<std::string_view>, Scores>>& lists,
    bool debris) {
  std::vector<bool> found;
  for (const auto& [source, texts, scores] : lists) {
    Screen screen(source, debris);
    const auto passes = [&](std::string_view text) { return screen.passes(text); };
    found.push_back(!texts.empty() && is_in_order(scores) &&
                    std::all_of(texts.begin(), texts.end(), passes));
  }
  return found;
}

// The places of the lines that are not both clean and like their sources.
std::vector<size_t> notable_lines(const std::vector<std::string_view>& sources,
                                  const std::vector<std::string_view>& texts, bool debris) {
  // Systems often write the same line, and are read side by side, so lines that passed are kept.
  thread_local std::vector<uint64_t> passed(4096);
  const std::hash<std::string_view> hash;
  std::vector<size_t> places;
  for (size_t at = 0; at < texts.size(); ++at) {
    const std::string_view source = sources.at(at), text = texts[at];
    if (text == source) continue;
    const uint64_t key = extend_hash(scramble(hash(source) + debris), hash(text));
    uint64_t& slot = passed[key % passed.size()];
    if (slot == key) continue;
    if (are_alike(source, text) && is_clean(source, text, debris)) {
      slot = key;
    } else {
      places.push_back(at);
    }
  }
  return places;
}

}  // namespace

void bind_nbest(nb::module_& module) {
  nb::class_<MosesRuns>(module, "MosesRuns")
      .def(nb::init<nb::str, size_t, nb::callable, nb::object>(), "block"_a, "first_line"_a,
           "name_columns"_a, "hypothesis_type"_a)
      .def_prop_ro("next_line", &MosesRuns::next_line)
      .def("__iter__", [](nb::handle self) { return nb::borrow(self); })
      .def("__next__", &MosesRuns::next);
  nb::class_<JsonLists>(module, "JsonLists").def(nb::init<>()).def("read", &JsonLists::read);
  module.def("format_json_list", format_json_list);
  module.def("may_have_debris", may_have_debris, "source"_a, "hypothesis"_a);
  module.def("repeated_pairs", repeated_pairs, "text"_a);
  module.def("stutter", stutter, "text"_a);
  module.def("empty_or_longer", empty_or_longer);
  module.def("longer_lines", longer_lines);
  module.def("is_clean", is_clean);
  module.def("are_clean", are_clean, WithoutGil());
  module.def("notable_lines", notable_lines);
}

}  // namespace rerank
