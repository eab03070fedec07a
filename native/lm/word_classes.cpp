#include "lm/word_classes.h"

#include <algorithm>
#include <array>
#include <map>
#include <string>

namespace rerank {
namespace {

// The fewest words that a signature is learnt from.
constexpr uint32_t kLeastVotes = 5;

// Descriptions of a word, from its shape and last three characters down to nothing at all.
std::array<std::string, 5> signatures(std::string_view word) {
  const std::u32string folded = fold_case(word);
  std::string shape = " a";
  if (word.find_first_of("0123456789") != std::string_view::npos) {
    shape = " 0";
  } else if (starts_with_capital(word)) {
    shape = " A";
  } else if (is_punctuation(folded)) {
    shape = " .";
  }
  const auto ending = [&](size_t length) {
    return shape + to_utf8(folded.substr(folded.size() - std::min(length, folded.size())));
  };
  return {ending(3), ending(2), ending(1), shape, " "};
}

}  // namespace

Bytes WordClasses::compile(const std::vector<std::pair<std::string_view, ClassId>>& words) {
  VocabularyBuilder keys;
  std::vector<ClassId> classes;
  const auto add = [&](std::string_view key, ClassId id) {
    if (keys.add(key) == classes.size()) classes.push_back(id);
  };
  std::map<std::string, std::map<ClassId, uint32_t>> votes;
  for (const auto& [word, id] : words) {
    add(word, id);
    for (const std::string& signature : signatures(word)) ++votes[signature][id];
  }
  for (const auto& [signature, counts] : votes) {
    uint32_t total = 0;
    for (const auto& count : counts) total += count.second;
    const auto best = std::max_element(counts.begin(), counts.end(),
                                       [](auto a, auto b) { return a.second < b.second; });
    if (total >= kLeastVotes) add(signature, best->first);
  }
  ImageWriter image(kKind);
  keys.write(image);
  image.add(classes);
  return std::move(image).finish();
}

ClassId WordClasses::class_of(std::string_view word) const {
  if (const WordId key = keys_.find(word); key != kNone) return classes_.at(key);
  // Text in capitals is made of ordinary words, which their endings would take for names.
  if (const std::u32string folded = fold_case(word); folded.size() > 1) {
    const bool capitals = from_utf8(word).back() != folded.back();
    const WordId key = capitals ? keys_.find(to_utf8(folded)) : kNone;
    if (key != kNone) return classes_.at(key);
  }
  for (const std::string& signature : signatures(word)) {
    if (const WordId key = keys_.find(signature); key != kNone) return classes_.at(key);
  }
  return 0;
}

EncodedText as_classes(const EncodedText& text, const WordClasses& classes) {
  EncodedText result(text.spill());
  std::vector<WordId> ids{kUnknownWord, kSentenceStart, kSentenceEnd};
  for (WordId word = kReservedWords; word < text.vocabulary.size(); ++word) {
    const ClassId id = classes.class_of(text.vocabulary.view().word(word));
    ids.push_back(result.vocabulary.add(std::to_string(id)));
  }
  result.words.reserve(text.words.size());
  for (const WordId word : text.words) result.words.push_back(ids[word]);
  return result;
}

}  // namespace rerank
