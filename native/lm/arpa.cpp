#include "lm/arpa.h"

#include <array>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>

#include "core/fields.h"

namespace rerank {
namespace {

constexpr std::array<std::string_view, kReservedWords> kSymbols{"<unk>", "<s>", "</s>"};
constexpr float kImpossible = -100;  // For <unk> where a file has none, and for -inf.

WordId symbol_id(std::string_view field) {
  const auto found = std::find(kSymbols.begin(), kSymbols.end(), field);
  return found == kSymbols.end() ? kNone : static_cast<WordId>(found - kSymbols.begin());
}

// Whether this is a symbol after any number of backslashes.
bool looks_like_symbol(std::string_view word) {
  return symbol_id(word.substr(std::min(word.find_first_not_of('\\'), word.size()))) != kNone;
}

std::string_view unescaped(std::string_view field) {
  return field[0] == '\\' && looks_like_symbol(field) ? field.substr(1) : field;
}

std::string section_name(size_t order) { return "\\" + std::to_string(order) + "-grams:"; }

class ArpaWriter {
 public:
  ArpaWriter(const NgramModel& model, const std::function<void(std::string_view)>& write)
      : model_(model), write_(write) {}

  void write() {
    text_ = "\\data\\\n";
    for (size_t order = 1; order <= model_.order(); ++order) {
      text_ += "ngram " + std::to_string(order) + "=" + std::to_string(model_.counts()[order - 1]);
      text_ += '\n';
    }
    for (order_ = 1; order_ <= model_.order(); ++order_) {
      text_ += "\n" + section_name(order_) + "\n";
      visit(kNoContext, 1);
    }
    write_(text_ + "\n\\end\\\n");
  }

 private:
  // Writes the n-grams of the current order that start with `words_`, whose state this is.
  void visit(LmState state, size_t length) {
    const Automaton::Record record = model_.automaton().record(state);
    const size_t prefix = words_.size();
    for (uint32_t slot = 0; slot < record.slots(); ++slot) {
      const Automaton::Arc arc = record.arc(slot);
      if (arc.word == kNone) continue;
      const bool has_state = arc.next >= model_.first_state(length);
      words_ += length == 1 ? '\t' : ' ';
      append_word(arc.word);
      if (length == order_) {
        write_line(arc.log_prob, has_state ? model_.automaton().record(arc.next).backoff() : 0);
      } else if (has_state) {
        visit(arc.next, length + 1);
      }
      words_.resize(prefix);
    }
  }

  void append_word(WordId id) {
    const std::string_view word = id < kReservedWords ? kSymbols[id] : model_.vocabulary().word(id);
    if (id >= kReservedWords && looks_like_symbol(word)) words_ += '\\';
    words_ += word;
  }

  void write_line(float log_prob, float backoff) {
    append_number(log_prob);
    text_ += words_;
    if (order_ < model_.order()) {
      text_ += '\t';
      append_number(backoff);
    }
    text_ += '\n';
    if (text_.size() < (1 << 20)) return;
    write_(text_);
    text_.clear();
  }

  void append_number(float value) {
    std::array<char, 32> digits;
    text_.append(digits.data(), std::to_chars(digits.data(), digits.data() + 32, value).ptr);
  }

  const NgramModel& model_;
  const std::function<void(std::string_view)>& write_;
  size_t order_ = 0;
  std::string words_, text_;
};

}  // namespace

void write_arpa(const NgramModel& model, const std::function<void(std::string_view)>& write) {
  ArpaWriter(model, write).write();
}

void ArpaReader::fail(const std::string& problem) const {
  fail_at_line(line_number_, problem, line_);
}

void ArpaReader::feed(std::string_view block) {
  for_each_line(block, [&](std::string_view line) {
    ++line_number_;
    line_ = line;
    split_fields(line, fields_);
    if (!fields_.empty()) read_line();
  });
}

void ArpaReader::read_line() {
  if (part_ == Part::kPreamble) {
    if (fields_[0] == "\\data\\") part_ = Part::kCounts;
  } else if (part_ == Part::kEnd) {
    fail("expected nothing after \\end\\");
  } else if (fields_[0][0] != '\\') {
    part_ == Part::kCounts ? read_count() : read_ngram();
  } else {
    if (counts_.empty()) fail("expected \"ngram 1=COUNT\"");
    if (part_ == Part::kNgrams) close_level();
    const bool done = trie_.levels.size() == counts_.size();
    const std::string expected = done ? "\\end\\" : section_name(trie_.levels.size() + 1);
    if (fields_[0] != expected) fail("expected " + expected);
    part_ = done ? Part::kEnd : Part::kNgrams;
  }
}

void ArpaReader::read_count() {
  std::string text;
  for (const std::string_view field : fields_) text += field;
  const std::string order = std::to_string(counts_.size() + 1), prefix = "ngram" + order + "=";
  const auto count = text.compare(0, prefix.size(), prefix) == 0
                         ? parse_number<uint32_t>(std::string_view(text).substr(prefix.size()))
                         : std::nullopt;
  if (!count) fail("expected \"ngram " + order + "=COUNT\"");
  if (counts_.size() == kMaxOrder) fail("the highest order is " + std::to_string(kMaxOrder));
  counts_.push_back(*count);
}

WordId ArpaReader::known_word(std::string_view field) const {
  WordId word = symbol_id(field);
  if (word == kNone) word = trie_.vocabulary.view().find(unescaped(field));
  if (word == kNone) fail("expected only words that are listed as 1-grams");
  return word;
}

void ArpaReader::read_ngram() {
  const size_t order = trie_.levels.size() + 1;
  const auto log_value = [&](size_t field) {
    const auto value = parse_number<double>(fields_[field]);
    if (!value || !(*value < 1e30)) fail("expected a base-10 logarithm");
    return *value < -1e30 ? kImpossible : static_cast<float>(*value);
  };
  if (fields_.size() != order + 1 && fields_.size() != order + 2) {
    fail("expected a log probability, " + std::to_string(order) +
         (order == 1 ? " word" : " words") + " and perhaps a back-off weight");
  }
  Entry entry{0, kNone, log_value(0), fields_.size() == order + 2 ? log_value(order + 1) : 0};
  if (order == 1) {
    entry.word = symbol_id(fields_[1]);
    if (entry.word == kNone) entry.word = trie_.vocabulary.add(unescaped(fields_[1]));
  } else {
    entry.context = known_word(fields_[1]);
    for (size_t at = 2; at < order; ++at) {
      entry.context = trie_.child(at - 2, entry.context, known_word(fields_[at]));
      if (entry.context == kNone) fail("expected an n-gram whose context is listed too");
    }
    entry.word = known_word(fields_[order]);
  }
  entries_.push_back(entry);
}

void ArpaReader::close_level() {
  const size_t level = trie_.levels.size();
  const std::string name = std::to_string(level + 1) + "-grams";
  if (entries_.size() != counts_[level]) {
    throw FormatError("the header promises " + std::to_string(counts_[level]) + " " + name +
                      ", but there are " + std::to_string(entries_.size()));
  }
  for (WordId symbol = 0; level == 0 && symbol < kReservedWords; ++symbol) {
    const auto is_symbol = [&](const Entry& entry) { return entry.word == symbol; };
    if (std::any_of(entries_.begin(), entries_.end(), is_symbol)) continue;
    if (symbol != kUnknownWord)
      throw FormatError("the 1-grams lack " + std::string(kSymbols[symbol]));
    entries_.push_back({0, kUnknownWord, kImpossible, 0});
  }
  const auto key = [](const Entry& entry) { return pack(entry.context, entry.word); };
  std::sort(entries_.begin(), entries_.end(), [&](auto& a, auto& b) { return key(a) < key(b); });
  const auto same = [&](const Entry& a, const Entry& b) { return key(a) == key(b); };
  if (std::adjacent_find(entries_.begin(), entries_.end(), same) != entries_.end()) {
    throw FormatError("one of the " + name + " is listed twice");
  }

  NgramLevel& ngrams = trie_.levels.emplace_back();
  for (const Entry& entry : entries_) {
    ngrams.word.push_back(entry.word);
    ngrams.log_prob.push_back(entry.log_prob);
    ngrams.backoff.push_back(entry.backoff);
  }
  if (level > 0) {
    auto& first_child = trie_.levels[level - 1].first_child;
    first_child.assign(trie_.levels[level - 1].size() + 1, 0);
    for (const Entry& entry : entries_) ++first_child[entry.context + 1];
    std::partial_sum(first_child.begin(), first_child.end(), first_child.begin());
  }
  entries_ = std::vector<Entry>();
}

NgramTrie ArpaReader::finish() && {
  if (part_ == Part::kPreamble) throw FormatError("expected an ARPA file, but found no \\data\\");
  if (part_ != Part::kEnd) throw FormatError("the file is truncated: it has no \\end\\");
  part_ = Part::kPreamble;
  counts_.clear();
  return std::exchange(trie_, {});
}

}  // namespace rerank
