#include "suggest/rule_set.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "text/edits.h"

namespace rerank {
namespace {

constexpr std::string_view kKindMarks = "+-=~^", kCaseMarks = "_Aa";
// In characters.
constexpr size_t kShortestStem = 2, kLongestEnding = 4;
// How often an edit must be seen to be a rule; for an ending, with how many different words.
constexpr size_t kLeastEvidence = 3;
// The most rules of each kind that is tried nearly everywhere.
constexpr size_t kMostInsertions = 32, kMostInflections = 200;

bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

// kUnchanged if the words are the same, or differ in more than that.
CaseChange case_change(std::string_view before, std::string_view after) {
  for (const CaseChange change : {CaseChange::kUpper, CaseChange::kLower}) {
    if (before != after && recased(before, change) == after) return change;
  }
  return CaseChange::kUnchanged;
}

std::optional<Rule> inflection(std::string_view before, std::string_view after) {
  const std::u32string a = from_utf8(before), b = from_utf8(after);
  const size_t stem = std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin();
  if (stem < kShortestStem || std::max(a.size(), b.size()) > stem + kLongestEnding) return {};
  return Rule{RuleKind::kInflect, to_utf8(a.substr(stem)), to_utf8(b.substr(stem))};
}

}  // namespace

std::string recased(std::string_view token, CaseChange change) {
  if (change == CaseChange::kUnchanged) return std::string(token);
  return change_initial(token, change == CaseChange::kUpper ? to_upper : to_lower);
}

std::string Rule::encode() const {
  return std::string{kKindMarks[static_cast<size_t>(kind)],
                     kCaseMarks[static_cast<size_t>(change)]} +
         before + " " + after;
}

Rule Rule::decode(std::string_view text) {
  const size_t space = text.find(' ', 2);
  if (space == std::string_view::npos) fail_damaged();
  const size_t kind = kKindMarks.find(text[0]), change = kCaseMarks.find(text[1]);
  if (std::max(kind, change) == std::string_view::npos) fail_damaged();
  return {static_cast<RuleKind>(kind), std::string(text.substr(2, space - 2)),
          std::string(text.substr(space + 1)), static_cast<CaseChange>(change)};
}

RuleSet::RuleSet(std::vector<Rule> rules, const WordList& words)
    : rules_(std::move(rules)), words_(words) {
  for (uint32_t at = 0; at < rules_.size(); ++at) {
    const Rule& rule = rules_[at];
    if (rule.kind == RuleKind::kInsert) {
      if (at != insertions_++) fail_damaged();
    } else if (rule.kind == RuleKind::kCase) {
      cases_.push_back(at);
    } else {
      (rule.kind == RuleKind::kInflect ? by_ending_ : by_word_)[hash_text(rule.before)].push_back(
          at);
    }
  }
}

std::vector<Application> RuleSet::find_applications(std::string_view token) const {
  std::vector<Application> found;
  const auto add_word = [&](uint32_t rule, std::string result) {
    const auto same = [&](const Application& other) { return other.result == result; };
    if (result != token && words_.trusts(result) &&
        std::none_of(found.begin(), found.end(), same)) {
      found.push_back({rule, std::move(result)});
    }
  };
  if (const auto rules = by_word_.find(hash_text(token)); rules != by_word_.end()) {
    for (const uint32_t rule : rules->second) found.push_back({rule, rules_[rule].after});
  }
  for (const uint32_t rule : cases_) {
    add_word(rule, recased(token, rules_[rule].change));
  }
  size_t left = token.size() - std::count_if(token.begin(), token.end(), continues_character);
  for (size_t cut = token.size(), taken = 0; left >= kShortestStem && taken <= kLongestEnding;) {
    if (const auto rules = by_ending_.find(hash_text(token.substr(cut)));
        rules != by_ending_.end()) {
      for (const uint32_t rule : rules->second) {
        add_word(rule, std::string(token.substr(0, cut)) + rules_[rule].after);
      }
    }
    while (continues_character(token[--cut])) continue;
    --left, ++taken;
  }
  return found;
}

EditedSentence EditedSentence::from_pair(std::string_view source, std::string_view target) {
  EditedSentence sentence{sentence_tokens(source), {}};
  const Tokens corrected = sentence_tokens(target);
  for (Edit edit : extract_edits(sentence.source, corrected)) {
    const size_t removed = edit.end - edit.start, added = edit.to - edit.from;
    CaseChange next = CaseChange::kUnchanged;
    if (removed > 0 && added > 0 && removed + added > 2) {
      next = case_change(sentence.source[--edit.end], corrected[--edit.to]);
      if (next == CaseChange::kUnchanged) continue;
    }
    if (edit.end - edit.start > 1 || edit.to - edit.from > 1) continue;
    const std::string_view result = edit.to > edit.from ? corrected[edit.from] : "";
    sentence.edits.push_back({edit.start, edit.start == edit.end, result, next});
  }
  return sentence;
}

std::vector<Rule> find_rules(const std::vector<EditedSentence>& sentences, const WordList& words) {
  std::map<std::string, size_t> evidence;
  std::set<std::pair<std::string_view, std::string_view>> inflected;
  for (const auto& [source, edits] : sentences) {
    for (const auto& [at, inserts, result, next] : edits) {
      const std::string before(inserts ? "" : source[at]), after(result);
      Rule rule{RuleKind::kReplace, before, after, next};
      if (inserts || result.empty()) {
        rule.kind = inserts ? RuleKind::kInsert : RuleKind::kDelete;
      } else if (const auto change = case_change(before, after); change != CaseChange::kUnchanged) {
        ++evidence[Rule{RuleKind::kCase, "", "", change}.encode()];
      } else if (const auto ending = inflection(before, after); ending && words.trusts(before)) {
        evidence[ending->encode()] += inflected.emplace(source[at], result).second;
      }
      ++evidence[rule.encode()];
    }
  }

  std::vector<std::pair<std::string, size_t>> ranked(evidence.begin(), evidence.end());
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.second > b.second; });
  std::vector<Rule> rules;
  size_t insertions = 0, inflections = 0;
  for (const auto& [text, count] : ranked) {
    Rule rule = Rule::decode(text);
    if (count < kLeastEvidence) break;
    if (rule.kind == RuleKind::kInsert && ++insertions > kMostInsertions) continue;
    if (rule.kind == RuleKind::kInflect && ++inflections > kMostInflections) continue;
    rules.push_back(std::move(rule));
  }
  std::stable_sort(rules.begin(), rules.end(), [](auto& a, auto& b) { return a.kind < b.kind; });
  return rules;
}

}  // namespace rerank
