// Edits that learners often need, in a form that applies to words and places never seen.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/memo.h"
#include "suggest/word_list.h"
#include "text/tokens.h"

namespace rerank {

enum class RuleKind : uint8_t { kInsert, kDelete, kReplace, kInflect, kCase };

enum class CaseChange : uint8_t { kUnchanged, kUpper, kLower };

std::string recased(std::string_view token, CaseChange change);

struct Rule {
  RuleKind kind;
  std::string before, after;  // Words, or endings in a rule that inflects.
  // What a rule of case does to its word. Any other does it to the next word, as when a comma
  // becomes a full stop.
  CaseChange change = CaseChange::kUnchanged;

  bool recases_next() const { return change != CaseChange::kUnchanged && kind != RuleKind::kCase; }

  // A character each for the kind and the change, then both strings with a space between them.
  std::string encode() const;
  static Rule decode(std::string_view text);
};

// One rule at one place. An insertion goes before the token there, or at the sentence's end.
struct Application {
  uint32_t rule;
  std::string result;  // What is inserted, or what the token becomes.
};

class RuleSet {
 public:
  // The words must outlive it.
  RuleSet(std::vector<Rule> rules, const WordList& words);

  size_t size() const { return rules_.size(); }
  const Rule& operator[](size_t rule) const { return rules_[rule]; }

  // The insertions, which apply everywhere, are the first this many rules.
  uint32_t insertions() const { return insertions_; }
  // The other rules that apply to the token, no two with the same result. A rule that inflects or
  // changes case must give a trusted word.
  std::shared_ptr<const std::vector<Application>> apply(std::string_view token) const {
    return applications_.get(hash_text(token), [&] { return find_applications(token); });
  }

 private:
  using Index = std::unordered_map<uint64_t, std::vector<uint32_t>>;  // By the hash of `before`.

  std::vector<Application> find_applications(std::string_view token) const;

  std::vector<Rule> rules_;
  const WordList& words_;
  uint32_t insertions_ = 0;
  Index by_word_, by_ending_;
  std::vector<uint32_t> cases_;
  Memo<std::vector<Application>> applications_;
};

// Source token `at` becomes `result`, or has it inserted before it.
struct WordEdit {
  uint32_t at;
  bool inserts;
  std::string_view result;
  CaseChange next;
};

struct EditedSentence {
  Tokens source;
  std::vector<WordEdit> edits;

  // Keeps the edits that a rule could make. The sentences must outlive the result.
  static EditedSentence from_pair(std::string_view source, std::string_view target);
};

// The rules that the edits show often enough, insertions first.
std::vector<Rule> find_rules(const std::vector<EditedSentence>& sentences, const WordList& words);

}  // namespace rerank
