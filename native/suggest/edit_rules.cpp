#include "suggest/edit_rules.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/interrupt.h"
#include "core/portable.h"

namespace rerank {
namespace {

// Less likely rules are not suggested. The language models hardly ever overrule such odds.
constexpr float kLeastLogOdds = -5;
constexpr size_t kOddsColumn = 5;

constexpr size_t kEpochs = 2, kMostWeights = 1 << 21, kAhead = 10;
constexpr float kStep = 0.3f, kDamping = 3;
constexpr float kRareOdds = -7;
constexpr uint32_t kThinning = 8;

// The hashed contexts of one place. A rule's weight for a context lies at the context's hash plus
// the rule's number, so that all the insertions share a few cache lines.
using Contexts = std::array<uint32_t, 17>;

std::vector<Contexts> contexts_of(const Tokens& sentence, const WordClasses& classes) {
  std::vector<uint64_t> words(sentence.size() + 5), kinds(sentence.size() + 5);
  for (size_t at = 0; at < sentence.size(); ++at) {
    words[at + 2] = hash_text(sentence[at]);
    kinds[at + 2] = classes.class_of(sentence[at]) + 1;
  }
  std::vector<Contexts> contexts;
  contexts.reserve(sentence.size() + 1);
  for (size_t at = 0; at <= sentence.size(); ++at) {
    const uint64_t *w = &words[at + 2], *c = &kinds[at + 2];
    const auto both = extend_hash;
    const uint64_t values[] = {w[-1],
                               w[0],
                               w[1],
                               c[-2],
                               c[-1],
                               c[0],
                               c[1],
                               c[2],
                               both(w[-1], w[0]),
                               both(w[0], w[1]),
                               both(c[-2], c[-1]),
                               both(c[-1], c[0]),
                               both(c[0], c[1]),
                               both(c[1], c[2]),
                               both(c[-1], c[1]),
                               both(both(c[-1], c[0]), c[1]),
                               both(kinds[2], std::min<size_t>(at, 8))};
    Contexts& here = contexts.emplace_back();
    for (size_t n = 0; n < here.size(); ++n) here[n] = high_half(extend_hash(n + 1, values[n]));
  }
  return contexts;
}

bool can_recase(std::string_view token, CaseChange change) {
  size_t at = 0;
  const char32_t first = next_character(token, at);
  return (change == CaseChange::kUpper ? to_upper(first) : to_lower(first)) != first;
}

bool is_possible(const Rule& rule, const Tokens& sentence, uint32_t at) {
  const size_t next = at + (rule.kind != RuleKind::kInsert);
  return !rule.recases_next() ||
         (next < sentence.size() && can_recase(sentence[next], rule.change));
}

// Calls `visit(place, rule, result)` for every rule that applies anywhere in the sentence.
template <class Visit>
void for_each_application(const RuleSet& rules, const Tokens& sentence, Visit visit) {
  const auto visit_if_possible = [&](uint32_t at, uint32_t rule, const std::string& result) {
    if (is_possible(rules[rule], sentence, at)) visit(at, rule, result);
  };
  for (uint32_t at = 0; at <= sentence.size() && !sentence.empty(); ++at) {
    for (uint32_t rule = 0; rule < rules.insertions(); ++rule) {
      visit_if_possible(at, rule, rules[rule].after);
    }
    if (at == sentence.size()) break;
    const auto found = rules.apply(sentence[at]);
    for (const auto& [rule, result] : *found) visit_if_possible(at, rule, result);
  }
}

Suggestion suggestion(const Tokens& sentence, uint32_t at, const Rule& rule, std::string result) {
  if (at == sentence.size()) return {at - 1, at, std::string(sentence.back()) + " " + result};
  const bool inserts = rule.kind == RuleKind::kInsert;
  const uint32_t end = at + 1 + (!inserts && rule.recases_next());
  if (inserts || rule.recases_next()) {
    result.append(result.empty() ? "" : " ").append(recased(sentence[end - 1], rule.change));
  }
  return {at, end, std::move(result)};
}

// Logistic regression by AdaGrad (Duchi, Hazan and Singer 2011), from each rule's overall odds.
class Trainer {
 public:
  Trainer(const RuleSet& rules, const std::vector<EditedSentence>& sentences,
          const WordClasses& classes)
      : rules_(rules), sentences_(sentences), classes_(classes) {
    std::vector<double> needed(rules.size(), 0.5), unneeded(rules.size(), 10);
    size_t tokens = 0, size = 1024;
    for (const EditedSentence& sentence : sentences) {
      check_interrupt();
      tokens += sentence.source.size();
      for_each_example(sentence, [&](uint32_t, uint32_t rule, bool label) {
        ++(label ? needed : unneeded)[rule];
      });
    }
    for (size_t rule = 0; rule < rules.size(); ++rule) {
      priors.push_back(static_cast<float>(std::log(needed[rule] / unneeded[rule])));
    }
    while (size < std::min(64 * tokens, kMostWeights)) size *= 2;
    weights_.resize(size, {0, kDamping});
  }

  void run_epoch(size_t epoch) {
    std::vector<uint32_t> order(sentences_.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](uint32_t a, uint32_t b) {
      return extend_hash(epoch, a) < extend_hash(epoch, b);
    });
    std::vector<Example> examples;
    for (const uint32_t index : order) {
      check_interrupt();
      const std::vector<Contexts> contexts = contexts_of(sentences_[index].source, classes_);
      examples.clear();
      for_each_example(sentences_[index], [&](uint32_t at, uint32_t rule, bool label) {
        // Nearly every example is of a rare rule that is not needed. One in several stands for all.
        const uint32_t stands_for = label || priors[rule] > kRareOdds ? 1 : kThinning;
        if (stands_for > 1 && scramble(++thinned_) % kThinning != 0) return;
        examples.push_back({&contexts[at], rule, stands_for, label});
      });
      for (size_t at = 0; at < examples.size() + kAhead; ++at) {
        if (at < examples.size()) prefetch(examples[at]);
        if (at >= kAhead) learn(examples[at - kAhead]);
      }
    }
  }

  std::vector<float> weights() const {
    std::vector<float> values;
    for (const Weight& weight : weights_) values.push_back(weight.value);
    return values;
  }

  std::vector<float> priors;

 private:
  struct Weight {
    float value, squares;
  };
  struct Example {
    const Contexts* contexts;
    uint32_t rule, stands_for;
    bool label;
  };

  template <class Visit>
  void for_each_example(const EditedSentence& sentence, Visit visit) const {
    std::vector<uint8_t> is_edited(sentence.source.size() + 1);
    for (const WordEdit& edit : sentence.edits) is_edited[edit.at] = true;
    for_each_application(
        rules_, sentence.source, [&](uint32_t at, uint32_t rule, std::string_view result) {
          const auto is_this = [&](const WordEdit& edit) {
            return edit.at == at && edit.inserts == (rule < rules_.insertions()) &&
                   edit.result == result &&
                   edit.next ==
                       (rules_[rule].recases_next() ? rules_[rule].change : CaseChange::kUnchanged);
          };
          visit(
              at, rule,
              is_edited[at] && std::any_of(sentence.edits.begin(), sentence.edits.end(), is_this));
        });
  }

  Weight& weight_of(uint32_t context, uint32_t rule) {
    return weights_[(context + rule) & (weights_.size() - 1)];
  }

  void prefetch(const Example& example) {
    for (const uint32_t context : *example.contexts) fetch_early(&weight_of(context, example.rule));
  }

  void learn(const Example& example) {
    const auto [contexts, rule, stands_for, label] = example;
    float evidence = 0;
    for (const uint32_t context : *contexts) evidence += weight_of(context, rule).value;
    const float error = stands_for * (label - 1 / (1 + std::exp(-(priors[rule] + evidence))));
    if (std::abs(error) < 1e-3f) return;
    for (const uint32_t context : *contexts) {
      Weight& weight = weight_of(context, rule);
      weight.squares += error * error;
      weight.value += kStep * error / std::sqrt(weight.squares);
    }
  }

  const RuleSet& rules_;
  const std::vector<EditedSentence>& sentences_;
  const WordClasses& classes_;
  SpillVector<Weight> weights_;
  uint64_t thinned_ = 0;
};

std::vector<Rule> read_rules(ImageReader& reader) {
  const Vocabulary encoded(reader);
  std::vector<Rule> rules;
  for (WordId at = 0; at < encoded.size(); ++at) rules.push_back(Rule::decode(encoded.word(at)));
  return rules;
}

}  // namespace

EditRules::EditRules(ImageReader reader, const Image& image, std::shared_ptr<const WordList> words,
                     std::shared_ptr<const WordClasses> classes)
    : image_(image),
      words_(std::move(words)),
      classes_(std::move(classes)),
      rules_(read_rules(reader), *words_),
      priors_(reader.next<float>()),
      weights_(reader.next<float>()) {
  const size_t size = weights_.size();
  if (priors_.size() != rules_.size() || size == 0 || (size & (size - 1))) fail_damaged();
}

Bytes EditRules::train(const std::vector<std::pair<std::string, std::string>>& pairs,
                       const WordList& words, const WordClasses& classes) {
  std::vector<EditedSentence> sentences;
  for (const auto& [source, target] : pairs) {
    check_interrupt();
    sentences.push_back(EditedSentence::from_pair(source, target));
  }
  const RuleSet rules(find_rules(sentences, words), words);
  Trainer trainer(rules, sentences, classes);
  for (size_t epoch = 0; epoch < kEpochs; ++epoch) trainer.run_epoch(epoch);

  VocabularyBuilder encoded;
  for (size_t rule = 0; rule < rules.size(); ++rule) encoded.add(rules[rule].encode());
  ImageWriter image(kKind);
  encoded.write(image);
  image.add(trainer.priors);
  image.add(trainer.weights());
  return std::move(image).finish();
}

std::vector<std::string> EditRules::columns() const {
  return {"rule-insert", "rule-delete", "rule-replace", "rule-inflect", "rule-case", "rule-odds"};
}

// Most of the time goes on waiting for weights, so all of a place's are fetched together.
void EditRules::suggest(const Tokens& sentence, std::vector<Suggestion>& found) const {
  if (sentence.empty()) return;
  const std::vector<Contexts> contexts = contexts_of(sentence, *classes_);
  const size_t mask = weights_.size() - 1, insertions = rules_.insertions();
  std::vector<float> totals;
  for (uint32_t at = 0; at <= sentence.size(); ++at) {
    const auto applying = at < sentence.size() ? rules_.apply(sentence[at]) : nullptr;
    const Span<Application> others = applying ? Span(*applying) : Span<Application>();
    for (const uint32_t context : contexts[at]) {
      for (size_t rule = 0; rule < insertions + 16; rule += 16) {
        fetch_early(&weights_[(context + rule) & mask]);
      }
      for (const Application& own : others) {
        fetch_early(&weights_[(context + own.rule) & mask]);
      }
    }
    totals.assign(insertions + others.size(), 0);
    for (const uint32_t context : contexts[at]) {
      const size_t first = context & mask, straight = std::min(insertions, mask + 1 - first);
      for (size_t rule = 0; rule < straight; ++rule) totals[rule] += weights_[first + rule];
      for (size_t rule = straight; rule < insertions; ++rule) {
        totals[rule] += weights_[(first + rule) & mask];
      }
      for (size_t n = 0; n < others.size(); ++n) {
        totals[insertions + n] += weights_[(first + others[n].rule) & mask];
      }
    }
    for (uint32_t n = 0; n < totals.size(); ++n) {
      const uint32_t rule = n < insertions ? n : others[n - insertions].rule;
      const float log_odds = priors_[rule] + totals[n];
      if (!(log_odds >= kLeastLogOdds) || !is_possible(rules_[rule], sentence, at)) continue;
      const std::string& result = n < insertions ? rules_[n].after : others[n - insertions].result;
      Suggestion& made = found.emplace_back(suggestion(sentence, at, rules_[rule], result));
      made.values[static_cast<size_t>(rules_[rule].kind)] = 1;
      made.values[kOddsColumn] = log_odds;
    }
  }
}

}  // namespace rerank
