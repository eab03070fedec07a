#include "confusion/site_features.h"

#include "confusion/chunks.h"
#include "confusion/hashing.h"

namespace rerank {
namespace {

// Four tokens on each side of a site, from left to right.
struct Window {
  Window(const TaggedText& text, size_t position, size_t width) {
    for (int away = 0; away < 4; ++away) {
      set(text, 3 - away, text.step(position - 1, -away));
      set(text, 4 + away, text.step(position + width, away));
    }
  }
  void set(const TaggedText& text, size_t slot, size_t at) {
    words[slot] = text.word(at);
    tags[slot] = text.tag(at);
  }

  std::array<uint32_t, 8> words;
  std::array<Tag, 8> tags;
};

constexpr size_t kBefore = 3, kAfter = 4;

void add_words(const Window& window, FeatureWriter& out) {
  const auto& w = window.words;
  out.add();
  for (size_t at = 1; at <= 6; ++at) out.add(w[at]);
  for (size_t at = 2; at <= 4; ++at) out.add(w[at], w[at + 1]);
  for (size_t at = 1; at <= 4; ++at) out.add(w[at], w[at + 1], w[at + 2]);
  for (size_t at = 0; at <= 4; ++at) out.add(w[at], w[at + 1], w[at + 2], w[at + 3]);
}

void add_tags(const Window& window, FeatureWriter& out) {
  const auto& t = window.tags;
  for (size_t at = 1; at <= 6; ++at) out.add(t[at]);
  for (size_t at = 2; at <= 4; ++at) out.add(t[at], t[at + 1]);
  for (size_t at = 2; at <= 5; ++at) out.add(t[at], window.words[at]);
  for (size_t at = 2; at <= 4; ++at) out.add(t[at], t[at + 1], t[at + 2]);
}

bool is_plural(Tag tag) { return is_any(tag, Tag::NNS, Tag::NNPS); }

void add_noun_phrase(const TaggedText& text, const Window& window, size_t first,
                     FeatureWriter& out) {
  const size_t last = head_from(text, first).value_or(first);
  uint64_t words = 0, tags = 0;
  for (size_t at = first; at <= last; ++at) {
    words = extend_hash(words, text.word(at));
    tags = joint_hash(tags, text.tag(at));
  }
  const uint32_t head = text.word(last);
  const bool compound = last > first && is_noun(text.tag(last - 1));
  const uint64_t pair = joint_hash(text.word(last - 1), head);
  const size_t modifier = text.step(first, is_adverb(text.tag(first)));
  const bool adjective = is_adjective(text.tag(modifier));
  const std::array<std::pair<bool, uint64_t>, 9> phrase{{
      {true, head},
      {true, words},
      {compound, pair},
      {adjective, joint_hash(text.word(modifier), head)},
      {adjective, joint_hash(text.tag(modifier), head)},
      {adjective && compound, joint_hash(text.word(modifier), pair)},
      {adjective && compound, joint_hash(text.tag(modifier), pair)},
      {true, joint_hash(tags, head)},
      {compound, joint_hash(tags, pair)},
  }};
  const uint32_t before = window.words[kBefore];
  const bool after_verb = is_verb(window.tags[kBefore]);
  const bool after_preposition = is_any(window.tags[kBefore], Tag::IN, Tag::TO);
  for (const auto& [active, value] : phrase) {
    out.add_if(active, value);
    out.add_if(active, before, value);
    out.add_if(active && (after_verb || after_preposition), after_verb, before, value);
  }
  out.add_if(after_verb, before);
  out.add(head, text.tag(last));
  out.add(is_plural(text.tag(last)));
  uint64_t following = 0;
  for (int away = 1; away <= 3; ++away) {
    following = extend_hash(following, text.word(text.step(last, away)));
    out.add(head, following);
    out.add(words, following);
  }
}

void add_complement(const TaggedText& text, const Window& window, size_t first,
                    FeatureWriter& out) {
  const auto found = object_from(text, first);
  const uint32_t head = found ? text.word(*found) : 0;
  out.add_if(head, head);
  out.add_if(head, window.words[kBefore], head);
  out.add_if(head, window.words[kBefore - 1], window.words[kBefore], head);
}

void add_subject(const TaggedText& text, size_t verb, FeatureWriter& out) {
  const Subject subject = subject_of(text, verb).value_or(Subject{0});
  const uint32_t head = text.word(subject.head);
  const Tag tag = text.tag(subject.head);
  const int64_t distance =
      subject.head ? std::clamp<int64_t>(static_cast<int64_t>(verb - subject.head), -3, 7) : 0;
  const bool plural =
      subject.conjoined || is_plural(tag) ||
      is_any(head, word_hash("we"), word_hash("they"), word_hash("these"), word_hash("those"));
  const int number = subject.head ? 1 + plural : 0;
  const int person = head == word_hash("i") ? 3 : head == word_hash("you") ? 2 : number;
  out.add(head);
  out.add(tag);
  out.add(subject.determiner);
  out.add(distance);
  out.add(number);
  out.add(person);
  out.add(head, distance);
  out.add(tag, distance);
  out.add(number, person);
}

}  // namespace

size_t site_features(const TaggedText& text, TaskKind kind, size_t position, size_t width,
                     uint32_t* out) {
  const Window window(text, position, width);
  FeatureWriter writer(out);
  add_words(window, writer);
  if (kind != TaskKind::kWords) add_tags(window, writer);
  if (kind == TaskKind::kWords) add_complement(text, window, position + width, writer);
  if (kind == TaskKind::kArticles) add_noun_phrase(text, window, position + width, writer);
  if (kind == TaskKind::kAgreement) add_subject(text, position, writer);
  return writer.size();
}

uint64_t ngram_key(Span<uint32_t> before, Span<uint32_t> after) {
  uint64_t key = before.size();
  for (const Span<uint32_t> side : {before, after}) {
    for (const uint32_t word : side) key = extend_hash(key, word);
  }
  return key;
}

void site_ngrams(const TaggedText& text, size_t position, size_t width, uint64_t* out) {
  const Window window(text, position, width);
  const uint32_t* middle = window.words.data() + kAfter;
  for (const auto& [before, after] : kNgramShapes)
    *out++ = ngram_key({middle - before, before}, {middle, after});
}

}  // namespace rerank
