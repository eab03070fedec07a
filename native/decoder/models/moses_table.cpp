#include "decoder/models/moses_table.h"

#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <utility>

#include "core/fields.h"

namespace rerank {
namespace {

// Appends the words and the field's end. Returns whether Moses can read them all.
bool append_phrase(Span<WordId> words, const Vocabulary& vocabulary, std::string& text) {
  for (const WordId id : words) {
    const std::string_view word = vocabulary.word(id);
    const bool bracketed = word.size() > 1 && word.front() == '[' && word.back() == ']';
    if (bracketed || word == "<s>" || word == "</s>" || word.find('|') != word.npos) return false;
    text.append(word) += ' ';
  }
  text += "||| ";
  return true;
}

void append_score(double log_value, std::string& text) {
  std::array<char, 32> digits;
  const auto value = static_cast<float>(std::exp(log_value));
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + 32, value).ptr) += ' ';
}

}  // namespace

size_t write_moses_table(const PhraseTable& table, const std::vector<const ArcFeature*>& features,
                         const std::function<void(std::string_view)>& write) {
  size_t left_out = 0;
  std::string text;
  Lattice lattice;
  std::vector<float> values;
  table.for_each_source([&](Span<WordId> source, PhraseTable::Range options) {
    lattice.reset(table.vocabulary());
    lattice.set_source(source);
    for (uint32_t option = options.first; option < options.last; ++option) {
      const size_t line_start = text.size();
      if (!append_phrase(source, table.vocabulary(), text) ||
          !append_phrase(table.target(option), table.vocabulary(), text)) {
        text.resize(line_start);
        ++left_out;
        continue;
      }
      for (const float score : table.scores(option)) append_score(score, text);
      for (const ArcFeature* feature : features) {
        values.assign(feature->columns.size(), 0);
        const auto length = static_cast<uint32_t>(source.size());
        feature->compute(lattice, lattice.add_arc(0, length, table.target(option)), values.data());
        for (const float value : values) append_score(-value, text);
      }
      text.back() = '\n';
    }
    if (text.size() > 1 << 20) write(std::exchange(text, {}));
  });
  write(text);
  return left_out;
}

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
  const size_t words = std::find(fields_.begin(), fields_.end(), "|||") - fields_.begin();
  if (words > longest_ && words < fields_.size()) return;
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
