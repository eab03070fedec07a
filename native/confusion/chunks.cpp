#include "confusion/chunks.h"

#include "confusion/hashing.h"

namespace rerank {
namespace {

constexpr size_t kLongestPhrase = 8, kFarthestSubject = 20;

bool modifies(Tag tag) { return is_adjective(tag) || is_any(tag, Tag::CD, Tag::HYPH); }

size_t before_adverbs(const TaggedText& text, size_t at) {
  while (is_adverb(text.tag(at))) --at;
  return at;
}

// The position before the phrase with this head, and before its determiner.
size_t before_phrase(const TaggedText& text, size_t head, uint32_t& determiner) {
  size_t at = head - 1;
  if (text.tag(head) == Tag::PRP) return at;
  while (is_noun(text.tag(at)) || text.tag(at) == Tag::POS) --at;
  while (modifies(text.tag(at)) || (is_any(text.tag(at), Tag::VBN, Tag::VBG, Tag::RB, Tag::RBS) &&
                                    is_determiner(text.tag(at - 1)))) {
    --at;
  }
  determiner = is_any(text.tag(at), Tag::DT, Tag::PRPS) ? text.word(at--) : 0;
  return at;
}

bool starts_clause(uint32_t word) {
  return is_any(word, word_hash("that"), word_hash("if"), word_hash("because"), word_hash("while"),
                word_hash("although"), word_hash("though"), word_hash("since"), word_hash("as"),
                word_hash("whether"), word_hash("so"), word_hash("after"), word_hash("before"),
                word_hash("until"), word_hash("unless"), word_hash("whereas"));
}

// From "apples" in "the price of apples" to "price".
Subject climb(const TaggedText& text, size_t head) {
  for (Subject subject{head};;) {
    const size_t before = before_phrase(text, subject.head, subject.determiner);
    const Tag tag = text.tag(before);
    if (tag == Tag::EDGE) return subject;
    const Tag outer = text.tag(before - 1);
    const bool attached = is_any(tag, Tag::IN, Tag::TO) && !starts_clause(text.word(before));
    if (attached && (is_noun(outer) || is_any(outer, Tag::CD, Tag::DT, Tag::JJS, Tag::JJ))) {
      subject = {before - 1};
    } else if (tag == Tag::VBG && !is_verb(outer)) {
      return {before};
    } else {
      subject.conjoined =
          text.word(before) == word_hash("and") && (is_noun(outer) || outer == Tag::PRP);
      return subject;
    }
  }
}

}  // namespace

std::optional<size_t> head_from(const TaggedText& text, size_t first) {
  std::optional<size_t> head;
  for (size_t at = first; at < first + kLongestPhrase; ++at) {
    const Tag tag = text.tag(at);
    if (is_noun(tag)) {
      head = at;
    } else if (tag == Tag::EDGE || (head == at - 1 && tag != Tag::HYPH)) {
      break;
    } else if (!modifies(tag) && !is_any(tag, Tag::VBN, Tag::VBG) &&
               !(is_adverb(tag) &&
                 (is_adjective(text.tag(at + 1)) || text.tag(at + 1) == Tag::VBN))) {
      break;
    }
  }
  return head;
}

std::optional<size_t> object_from(const TaggedText& text, size_t first) {
  if (is_any(text.tag(first), Tag::PRP, Tag::VBG)) return first;
  while (is_determiner(text.tag(first)) || text.tag(first) == Tag::PDT) ++first;
  return head_from(text, first);
}

std::optional<Subject> subject_of(const TaggedText& text, size_t verb) {
  size_t at = before_adverbs(text, verb - 1);
  if (text.tag(at) == Tag::CC) {  // It shares the subject of the verb before.
    while (!text.is_edge(at) && !is_any(text.tag(at), Tag::VBP, Tag::VBZ, Tag::VBD, Tag::MD)) --at;
    if (text.is_edge(at)) return std::nullopt;
    at = before_adverbs(text, at - 1);
  }
  if (is_any(text.tag(at), Tag::EX, Tag::EDGE, Tag::WRB)) {
    size_t next = verb + 1;
    while (is_adverb(text.tag(next))) ++next;
    const auto head = object_from(text, next);
    if (!head) return std::nullopt;
    return Subject{*head, text.tag(next) == Tag::DT ? text.word(next) : 0};
  }
  if (is_any(text.tag(at), Tag::DT, Tag::CD)) return Subject{at};
  const bool relative = is_any(text.tag(at), Tag::WDT, Tag::WP);
  for (; !text.is_edge(at) && verb - at < kFarthestSubject; --at) {
    if (is_noun(text.tag(at)) || text.tag(at) == Tag::PRP)
      return relative ? Subject{at} : climb(text, at);
  }
  return std::nullopt;
}

}  // namespace rerank
