#include "nbest/json_list.h"

#include <cmath>
#include <cstring>

#include "core/fields.h"

namespace rerank {
namespace {

constexpr double kMillion = 1e6, kLargest = 1e30;
constexpr size_t kLongestNumber = 18;  // A sign, nine digits, a point and six decimals.
// With no more digits than this, a whole number and its power of ten are both exact as doubles.
constexpr size_t kExactDigits = 15;
constexpr double kPowers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                              1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

bool is_digit(char c) { return static_cast<unsigned char>(c - '0') < 10; }

// Whether JSON has the text just as it is.
bool is_plain(std::string_view text) {
  unsigned char odd = 0;
  for (const char c : text) odd |= (static_cast<unsigned char>(c) < ' ') | (c == '"') | (c == '\\');
  return !odd;
}

bool write_string(std::string_view text, std::string& line) {
  line += '"';
  if (is_plain(text)) {
    line += text;
  } else {
    for (const char c : text) {
      if (static_cast<unsigned char>(c) < ' ') return false;
      line.append(c == '"' || c == '\\', '\\') += c;
    }
  }
  line += '"';
  return true;
}

// In the fewest digits that read back as the same number. Gives their end, or null.
char* write_number(double value, char* at) {
  if (!(std::abs(value) < 1e9)) return nullptr;
  *at = '-';
  at += std::signbit(value);
  const auto millionths = static_cast<int64_t>(std::abs(value) * kMillion + 0.5);
  if (millionths / kMillion != std::abs(value)) return nullptr;
  if (millionths > 0 && millionths < 10) {
    *at = static_cast<char>('0' + millionths);
    return std::copy_n("e-6", 3, at + 1);
  }
  at = std::to_chars(at, at + 10, static_cast<uint32_t>(millionths / 1'000'000)).ptr;
  *at++ = '.';
  auto decimals = static_cast<uint32_t>(millionths % 1'000'000);
  *at = '0';
  if (decimals == 0) return at + 1;
  for (size_t place = 6; place-- > 0; decimals /= 10)
    at[place] = static_cast<char>('0' + decimals % 10);
  for (at += 6; at[-1] == '0';) --at;
  return at;
}

}  // namespace

bool write_json_list(const JsonList& list, std::string& line) {
  const size_t width = list.names.size();
  if (width == 0 || list.scores.size() != list.texts.size() ||
      list.values.size() != list.texts.size() * width) {
    return false;
  }
  std::string labels;  // All that comes before each value.
  std::vector<size_t> ends{0};
  for (const std::string_view name : list.names) {
    labels += labels.empty() ? ",\"features\":{" : ",";
    if (!write_string(name, labels)) return false;
    ends.push_back((labels += ':').size());
  }
  line.append("{\"id\":").append(std::to_string(list.id)).append(",\"source\":");
  if (!write_string(list.source, line)) return false;
  line += ",\"hypotheses\":[";
  for (size_t row = 0; row < list.texts.size(); ++row) {
    line += row == 0 ? "{\"text\":" : ",{\"text\":";
    if (!write_string(list.texts[row], line)) return false;
    const size_t used = (line += ",\"score\":").size();
    line.resize(used + labels.size() + (width + 1) * kLongestNumber);
    char* at = write_number(list.scores[row], &line[used]);
    for (size_t column = 0; at && column < width; ++column) {
      at = std::copy(&labels[ends[column]], labels.data() + ends[column + 1], at);
      at = write_number(list.values[row * width + column], at);
    }
    if (!at) return false;
    line.resize(at - line.data());
    line += "}}";
  }
  line += "]}\n";
  return true;
}

const JsonList* JsonListReader::read(std::string_view line) {
  if (line.empty() || line.back() != '}') return nullptr;  // So no run of digits reaches the end.
  at_ = line.data();
  end_ = at_ + line.size();
  list_.texts.clear();
  scores_.clear();
  values_.clear();
  unescaped_.clear();
  unescaped_.reserve(line.size());  // The texts point into it.
  if (!skip("{") || !skip_key("\"id\":")) return nullptr;
  const auto [after, error] = std::from_chars(at_, end_, list_.id);
  if (error != std::errc{} || (*at_ == '0' && after > at_ + 1)) return nullptr;
  at_ = after;
  if (!skip_comma() || !skip_key("\"source\":") || !read_string(list_.source) || !skip_comma() ||
      !skip_key("\"hypotheses\":") || !skip("[")) {
    return nullptr;
  }
  do {
    if (!read_hypothesis()) return nullptr;
  } while (skip_comma());
  if (!skip("]}") || at_ != end_) return nullptr;
  list_.names.assign(names_.begin(), names_.end());
  list_.scores = scores_;
  list_.values = values_;
  return &list_;
}

bool JsonListReader::read_hypothesis() {
  if (!skip("{") || !skip_key("\"text\":") || !read_string(list_.texts.emplace_back()) ||
      !skip_comma() || !skip_key("\"score\":") || !read_number(scores_) || !skip_comma() ||
      !skip_key("\"features\":")) {
    return false;
  }
  const char* const start = at_;
  if (read_known_features()) return true;
  at_ = start;
  return list_.texts.size() == 1 && read_new_features();
}

bool JsonListReader::read_known_features() {
  for (const std::string& label : labels_) {
    if (!skip(label) || !read_number(values_)) return false;
  }
  return !labels_.empty() && skip("}}");
}

bool JsonListReader::read_new_features() {
  ++layout_;
  names_.clear();
  labels_.clear();
  values_.clear();
  for (const char* start = at_; labels_.empty() ? skip("{") : skip_comma(); start = at_) {
    std::string_view name;
    if (!read_string(name) || !skip_key(":")) return false;
    names_.emplace_back(name);
    labels_.emplace_back(start, at_);
    if (!read_number(values_)) return false;
  }
  return !labels_.empty() && skip("}}");
}

inline bool JsonListReader::skip(std::string_view text) {
  if (static_cast<size_t>(end_ - at_) < text.size()) return false;
  if (std::memcmp(at_, text.data(), text.size()) != 0) return false;
  at_ += text.size();
  return true;
}

// Python's json module puts a space after each colon and comma.
inline bool JsonListReader::skip_key(std::string_view key) {
  return skip(key) && (skip(" "), true);
}
inline bool JsonListReader::skip_comma() { return skip_key(","); }

bool JsonListReader::read_string(std::string_view& text) {
  if (!skip("\"")) return false;
  const std::string_view rest(at_, end_ - at_);
  text = rest.substr(0, rest.find('"'));
  if (is_plain(text)) {
    at_ += text.size();
    return skip("\"");
  }
  const size_t first = unescaped_.size();
  for (; at_ < end_ && *at_ != '"'; ++at_) {
    if (static_cast<unsigned char>(*at_) < ' ') return false;
    if (*at_ == '\\' && *++at_ != '"' && *at_ != '\\') return false;
    unescaped_ += *at_;
  }
  text = std::string_view(unescaped_).substr(first);
  return skip("\"");
}

inline bool JsonListReader::read_number(std::vector<double>& numbers) {
  if (at_ == end_) return false;
  const char *const start = at_, *const first = at_ + (*at_ == '-'), *at = first;
  uint64_t digits = 0;
  for (; is_digit(*at); ++at) digits = 10 * digits + (*at - '0');
  const char* const point = at;
  if (point == first || (*first == '0' && point > first + 1)) return false;
  if (*point == '.') {
    for (++at; is_digit(*at); ++at) digits = 10 * digits + (*at - '0');
    if (at == point + 1) return false;
  }
  if ((*at | 0x20) != 'e' && static_cast<size_t>(at - first) <= kExactDigits + 1) {
    if (at == point) return false;
    const double size = static_cast<int64_t>(digits) / kPowers[at - point - 1];
    numbers.push_back(first == start ? size : -size);
    at_ = at;
    return true;
  }
  if ((*at | 0x20) == 'e') {
    for (at += 1 + (at[1] == '-' || at[1] == '+'); is_digit(*at);) ++at;
  }
  const auto value = parse_number<double>({start, static_cast<size_t>(at - start)});
  if (!value || !(std::abs(*value) < kLargest)) return false;
  numbers.push_back(*value);
  at_ = at;
  return true;
}

}  // namespace rerank
