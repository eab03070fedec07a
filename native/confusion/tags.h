// The Penn Treebank's tags for English. Stored taggers depend on their order.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace rerank {

// clang-format off
enum class Tag : uint8_t {
  X, NN, NNS, NNP, NNPS, JJ, JJR, JJS, VB, VBP, VBZ, VBD, VBG, VBN, MD, RB, RBR, RBS, DT, PDT, WDT,
  PRP, PRPS, WP, WPS, WRB, POS, EX, IN, TO, RP, CC, CD, UH, HYPH, COMMA, STOP, COLON, OPEN, CLOSE,
  EDGE  // Beyond the sentence.
};

constexpr size_t kTags = static_cast<size_t>(Tag::EDGE);
constexpr std::array<std::string_view, kTags> kTagNames{
  "X", "NN", "NNS", "NNP", "NNPS", "JJ", "JJR", "JJS", "VB", "VBP", "VBZ", "VBD", "VBG", "VBN", "MD",
  "RB", "RBR", "RBS", "DT", "PDT", "WDT", "PRP", "PRP$", "WP", "WP$", "WRB", "POS", "EX", "IN", "TO",
  "RP", "CC", "CD", "UH", "HYPH", ",", ".", ":", "-LRB-", "-RRB-"};
// clang-format on

inline Tag tag_named(std::string_view name) {
  const auto found = std::find(kTagNames.begin(), kTagNames.end(), name);
  return found == kTagNames.end() ? Tag::X : static_cast<Tag>(found - kTagNames.begin());
}

template <class Value, class... Options>
constexpr bool is_any(Value value, Options... options) {
  return ((value == options) || ...);
}

constexpr bool is_noun(Tag tag) { return Tag::NN <= tag && tag <= Tag::NNPS; }
constexpr bool is_adjective(Tag tag) { return Tag::JJ <= tag && tag <= Tag::JJS; }
constexpr bool is_verb(Tag tag) { return Tag::VB <= tag && tag <= Tag::VBN; }
constexpr bool is_adverb(Tag tag) { return Tag::RB <= tag && tag <= Tag::RBS; }
constexpr bool is_determiner(Tag tag) {
  return is_any(tag, Tag::DT, Tag::PRPS, Tag::WPS, Tag::WDT, Tag::POS);
}

}  // namespace rerank
