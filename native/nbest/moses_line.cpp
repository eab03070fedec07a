#include "nbest/moses_line.h"

#include <algorithm>
#include <cmath>

#include "core/fields.h"

namespace rerank {
namespace {

constexpr std::string_view kBars = "|||", kWordScores = "WordScores";
constexpr size_t kMaxTrailingFields = 8;
constexpr double kLargest = 1e30;  // Stands in for infinity, which JSON cannot hold.

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

// Takes the last field off `rest`, if it has more than one.
std::optional<std::string_view> pop_field(std::string_view& rest) {
  for (size_t end = rest.size(); end >= kBars.size(); --end) {
    if (rest[end - 1] != '|' || rest.substr(end - kBars.size(), kBars.size()) != kBars) continue;
    const std::string_view field = trimmed(rest.substr(end));
    rest = rest.substr(0, end - kBars.size());
    return field;
  }
  return std::nullopt;
}

std::optional<double> number(std::string_view text) {
  const auto value = parse_number<double>(text);
  if (!value) return std::nullopt;
  return std::isnan(*value) ? -kLargest : std::clamp(*value, -kLargest, kLargest);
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
  split_fields(field, words_);
  for (std::string_view word : words_) {
    // A sparse name may hold any character, so only the last "=" ends it.
    const size_t end = word.back() == ':' ? word.size() - 1 : word.rfind('=');
    if (end != std::string_view::npos) {
      if (end == 0) return false;
      groups.push_back({word.substr(0, end), 0});
      word.remove_prefix(end + 1);
      if (word.empty()) continue;
    }
    const auto value = number(word);
    if (!value) return false;
    if (groups.empty()) groups.push_back({{}, 0});
    if (groups.back().name == kWordScores) continue;  // One for each subword: not a feature.
    ++groups.back().size;
    values.push_back(*value);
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
