// One line of the JSON Lines that our decoder writes, in which every hypothesis has the same
// features:
//
//   {"id":0,"source":"...","hypotheses":[{"text":"...","score":-1.5,"features":{"lm":-9.0}}]}
//
// Reading and writing both refuse anything unusual, which is left to a general JSON library.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/span.h"

namespace rerank {

struct JsonList {
  uint32_t id = 0;
  std::string_view source;
  std::vector<std::string_view> texts, names;
  Span<double> scores, values;  // `values` has a row for each hypothesis.
};

// Appends the line, with its end. It refuses numbers that have over six decimals, or are huge.
bool write_json_list(const JsonList& list, std::string& line);

class JsonListReader {
 public:
  // Of a line without its end. It is valid until the next call, and while the line is.
  const JsonList* read(std::string_view line);
  // It grows whenever the names of the features may have changed.
  size_t layout() const { return layout_; }

 private:
  bool skip(std::string_view text);
  bool skip_key(std::string_view key);
  bool skip_comma();
  bool read_string(std::string_view& text);
  bool read_number(std::vector<double>& numbers);
  bool read_hypothesis();
  bool read_known_features();
  bool read_new_features();

  const char *at_ = nullptr, *end_ = nullptr;
  JsonList list_;
  std::vector<double> scores_, values_;
  std::string unescaped_;
  std::vector<std::string> names_, labels_;  // A label is all that comes before a value.
  size_t layout_ = 0;
};

}  // namespace rerank
