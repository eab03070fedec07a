#include "nbest/moses_line.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/fields.h"

namespace rerank {
namespace {

constexpr std::string_view kBars = "|||", kWordScores = "WordScores";
constexpr size_t kMaxTrailingFields = 8;
constexpr double kLargest = 1e30;  // Stands in for infinity, which JSON cannot hold.

bool is_blank(char c) { return c == ' ' || c == '\t'; }

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

// Takes the last field off `rest`, if it has more than one.
std::optional<std::string_view> pop_field(std::string_view& rest) {
  // Searching forwards is the faster way, and there are few bars.
  size_t last = std::string_view::npos;
  for (size_t at = rest.find(kBars); at != std::string_view::npos; at = rest.find(kBars, at + 1))
    last = at;
  if (last == std::string_view::npos) return std::nullopt;
  const std::string_view field = trimmed(rest.substr(last + kBars.size()));
  rest = rest.substr(0, last);
  return field;
}

double bounded(double value) {
  return std::isnan(value) ? -kLargest : std::clamp(value, -kLargest, kLargest);
}

std::optional<double> number(std::string_view text) {
  const auto value = parse_number<double>(text);
  return value ? std::optional(bounded(*value)) : std::nullopt;
}

// As from_chars, but quicker for the usual "-12.345". With so few digits both the integer and the
// power of ten are exact, so their quotient is correctly rounded (Clinger 1990).
std::from_chars_result read_number(std::string_view text, double& value) {
  const char* const end = text.data() + text.size();
  const char* const first = text.data() + (text[0] == '-');
  uint64_t digits = 0, scale = 0;
  const char* at = first;
  for (; at != end && at - first < 15; ++at) {
    if (*at >= '0' && *at <= '9') {
      digits = digits * 10 + (*at - '0');
      scale *= 10;
    } else if (*at == '.' && scale == 0 && at != first) {
      scale = 1;
    } else {
      break;
    }
  }
  if (at == first || (at != end && !is_blank(*at))) return read_double(text.data(), end, value);
  value = static_cast<double>(digits) / static_cast<double>(std::max<uint64_t>(scale, 1));
  if (first != text.data()) value = -value;
  return {at, std::errc{}};
}

// Links such as "0-0 1-2", or rows of weights such as "0.9,0.1 0.2,0.8".
bool is_alignment(std::string_view field) {
  return field.find_first_not_of("0123456789-,.e ") == std::string_view::npos &&
         field.find_first_of("-,") != std::string_view::npos && field[0] >= '0' &&
         field[0] <= '9' && field.back() >= '0' && field.back() <= '9';
}

}  // namespace

bool MosesLine::parse(std::string_view line) {
  const size_t bars = line.find(kBars);
  const auto found_id = parse_number<uint32_t>(trimmed(line.substr(0, bars)));
  if (bars == std::string_view::npos || !found_id) return false;
  id = *found_id;
  const std::string_view fields = line.substr(bars + kBars.size());

  // An empty total is a last resort: it could be an empty alignment after the real one.
  for (const bool scored : {true, false}) {
    std::string_view rest = fields;
    auto total = pop_field(rest);
    for (size_t tried = 0; total && tried < (scored ? kMaxTrailingFields : 1); ++tried) {
      const auto features = pop_field(rest);
      score = number(*total);
      if (features && (scored ? score.has_value() : total->empty()) && parse_features(*features)) {
        text = trimmed(without_marian_fields(rest));
        return true;
      }
      total = features;
    }
  }
  std::string_view rest = fields;  // Some scripts leave the features out.
  const auto total = pop_field(rest);
  score = total && rest.find(kBars) == std::string_view::npos ? number(*total) : std::nullopt;
  text = trimmed(rest);
  return score && parse_features("");
}

bool MosesLine::parse_features(std::string_view field) {
  groups.clear();
  values.clear();
  for (; !field.empty(); field = trimmed(field)) {
    double value = 0;
    const auto [stop, error] = read_number(field, value);
    size_t size = stop - field.data();
    if (error != std::errc{} || (size < field.size() && !is_blank(field[size]))) {
      // A name, perhaps with its value. It may hold any character, so only the last "=" ends it.
      while (size < field.size() && !is_blank(field[size])) ++size;
      const size_t end = field[size - 1] == ':' ? size - 1 : field.rfind('=', size - 1);
      if (end == 0 || end == std::string_view::npos) return false;
      groups.push_back({field.substr(0, end), 0});
      field.remove_prefix(end + 1);
      continue;
    }
    field.remove_prefix(size);
    if (groups.empty()) groups.push_back({{}, 0});
    if (groups.back().name == kWordScores) continue;  // One for each subword: not a feature.
    ++groups.back().size;
    values.push_back(bounded(value));
  }
  return true;
}

std::string_view MosesLine::without_marian_fields(std::string_view rest) {
  std::string_view shorter = rest;
  auto field = pop_field(shorter);
  if (field && field->substr(0, kWordScores.size()) == kWordScores) {
    rest = shorter;
    field = pop_field(shorter);
  }
  const bool marian = !groups.empty() && groups[0].name == "F0";
  return field && marian && (field->empty() ? trimmed(shorter).empty() : is_alignment(*field))
             ? shorter
             : rest;
}

}  // namespace rerank
