#include "decoder/moses_table.h"

#include <cmath>
#include <string>

#include "core/fields.h"

namespace rerank {

void MosesTableReader::feed(std::string_view block) {
  for_each_line(block, [&](std::string_view line) {
    ++line_number_;
    split_fields(line, fields_);
    if (!fields_.empty()) read_line(line);
  });
}

void MosesTableReader::read_line(std::string_view line) {
  constexpr double kLowestScore = -100;  // Moses's floor.
  const auto fail = [&] {
    fail_at_line(line_number_,
                 "expected \"source ||| target ||| " + std::to_string(pairs_.width) + " scores\"",
                 line);
  };
  size_t at = 0;
  const auto in_column = [&] { return at < fields_.size() && fields_[at] != "|||"; };
  const auto read_phrase = [&] {
    PhraseId phrase = PhraseIndex::kEmpty;
    while (in_column()) phrase = pairs_.phrases.extend(phrase, vocabulary_.add(fields_[at++]));
    ++at;
    return phrase;
  };
  const PhraseId source = read_phrase(), target = read_phrase();
  if (source == PhraseIndex::kEmpty) fail();
  for (uint32_t column = 0; column < pairs_.width; ++column) {
    const auto value = in_column() ? parse_number<double>(fields_[at++]) : std::nullopt;
    if (!value || !std::isfinite(*value) || *value < 0) fail();
    pairs_.scores.push_back(static_cast<float>(std::max(std::log(*value), kLowestScore)));
  }
  if (in_column()) fail();
  pairs_.sources.push_back(source);
  pairs_.targets.push_back(target);
}

}  // namespace rerank
