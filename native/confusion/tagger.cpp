#include "confusion/tagger.h"

#include <string>

#include "confusion/hashing.h"
#include "core/portable.h"
#include "learners/perceptron.h"

namespace rerank {

Spelling::Spelling(std::string_view token) {
  thread_local std::string lower;
  lower.clear();
  uint64_t kinds = 0;
  char32_t previous = 0;
  for (size_t at = 0; at < token.size();) {
    const char32_t c = next_character(token, at), small = to_lower(c);
    if (small < 0x80) {
      lower += static_cast<char>(small);
    } else {
      lower += to_utf8({&small, 1});
    }
    const char32_t kind = c != small ? 'A' : is_letter(c) ? 'a' : c >= '0' && c <= '9' ? '0' : c;
    if (kind != previous) kinds = extend_hash(kinds, kind);
    previous = kind;
  }
  const std::string_view text = lower;
  word = word_hash(text);
  shape = low_half(kinds);
  prefix = word_hash(text.substr(0, 3));
  for (size_t length = 1; length <= suffixes.size(); ++length) {
    suffixes[length - 1] = word_hash(text.substr(text.size() - std::min(length, text.size())));
  }
  ends_in_s = text.size() > 1 && text.back() == 's' && text.rbegin()[1] != 's';
}

std::array<uint32_t, kTaggerFeatures> tagger_features(Span<Spelling> sentence, size_t at,
                                                      const Tag* tags) {
  static const Spelling edge("");
  const auto near = [&](int offset) -> const Spelling& {
    return at + offset < sentence.size() ? sentence[at + offset] : edge;
  };
  const Spelling& own = sentence[at];
  const Tag last = at > 0 ? tags[at - 1] : Tag::EDGE, older = at > 1 ? tags[at - 2] : Tag::EDGE;
  std::array<uint32_t, kTaggerFeatures> features;
  FeatureWriter out(features.data());
  out.add(own.word);
  out.add(own.shape, at == 0);
  out.add(own.prefix);
  for (const uint32_t suffix : own.suffixes) out.add(suffix);
  out.add(last);
  out.add(last, older);
  out.add(last, own.word);
  out.add(last, own.suffixes[1]);
  for (const int offset : {-2, -1, 1, 2}) out.add(near(offset).word);
  out.add(near(1).suffixes[2]);
  out.add(near(1).shape, own.shape);
  out.add(near(1).word, own.word);
  out.add(near(-1).word, own.word);
  return features;
}

void tag_sentence(Span<Spelling> sentence, Span<int16_t> weights, Tag* tags) {
  if (weights.empty()) return void(std::fill_n(tags, sentence.size(), Tag::X));
  check_table(weights.size(), kTags);
  for (size_t at = 0; at < sentence.size(); ++at) {
    const auto features = tagger_features(sentence, at, tags);
    for (const uint32_t feature : features) {
      const int16_t* own = &weights[first_weight(feature, weights.size(), kTags)];
      fetch_early(own);
      fetch_early(own + kTags - 1);
    }
    std::array<int32_t, kTags> scores{};
    add_scores(weights, {features.data(), features.size()}, kTags, scores.data());
    tags[at] = static_cast<Tag>(std::max_element(scores.begin(), scores.end()) - scores.begin());
  }
}

}  // namespace rerank
