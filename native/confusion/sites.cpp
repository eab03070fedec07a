#include "confusion/sites.h"

#include "confusion/chunks.h"
#include "confusion/hashing.h"

namespace rerank {
namespace {

void add(Sites& sites, size_t position, size_t choice) {
  sites.positions.push_back(static_cast<uint32_t>(position));
  sites.choices.push_back(static_cast<uint8_t>(choice));
}

Sites find_words(const TaggedText& text, const std::vector<uint32_t>& words) {
  Sites sites;
  for (size_t at = 0; at < text.size(); ++at) {
    const auto found = std::find(words.begin(), words.end(), text.word(at));
    if (found == words.end() || text.is_edge(at)) continue;
    const bool infinitive = *found == word_hash("to") &&
                            text.tag(text.step(at, 1 + is_adverb(text.tag(at + 1)))) == Tag::VB;
    if (!infinitive) add(sites, at, found - words.begin());
  }
  return sites;
}

Sites find_articles(const TaggedText& text) {
  Sites sites;
  for (size_t at = 0; at < text.size(); ++at) {
    const uint32_t word = text.word(at);
    const Tag tag = text.tag(at);
    if (is_any(word, word_hash("a"), word_hash("an"), word_hash("the"))) {
      add(sites, at, word == word_hash("the") ? 2 : 1);
      at = head_from(text, at + 1).value_or(at);
    } else if (is_determiner(tag)) {
      at = head_from(text, at + 1).value_or(at);
    } else if (tag != Tag::EDGE && !is_verb(tag) && tag != Tag::HYPH) {
      const bool grades = is_any(word, word_hash("very"), word_hash("most"), word_hash("more"));
      const auto head = is_adverb(tag) && !grades ? std::nullopt : head_from(text, at);
      if (head) add(sites, at, 0);
      at = head.value_or(at);
    }
  }
  return sites;
}

// A tagger that learnt from correct text may take the verb of "he go" for an infinitive.
bool is_bare_after_subject(const TaggedText& text, size_t verb) {
  size_t at = verb - 1;
  while (is_adverb(text.tag(at))) --at;
  if (!is_noun(text.tag(at)) && !is_any(text.tag(at), Tag::PRP, Tag::WDT, Tag::WP)) return false;
  for (;
       !text.is_edge(at) && !is_any(text.tag(at), Tag::IN, Tag::COMMA, Tag::WRB, Tag::WDT, Tag::WP);
       --at) {
    if (is_verb(text.tag(at)) || text.tag(at) == Tag::MD) return false;
  }
  return true;
}

Sites find_verbs(const TaggedText& text) {
  Sites sites;
  for (size_t at = 0; at < text.size(); ++at) {
    const uint32_t word = text.word(at);
    const Tag tag = text.tag(at);
    if (is_any(word, word_hash("was"), word_hash("were"))) {
      add(sites, at, word == word_hash("was") ? 2 : 3);
    } else if (is_any(word, word_hash("be"), word_hash("'s"), word_hash("'re"), word_hash("'m"),
                      word_hash("'ve"))) {
      // These have no other form to take.
    } else if (is_any(tag, Tag::VBZ, Tag::VBP) ||
               (tag == Tag::VB && is_bare_after_subject(text, at))) {
      add(sites, at, !text.ends_in_s(at));
    }
  }
  return sites;
}

}  // namespace

Sites find_sites(const TaggedText& text, TaskKind kind, const std::vector<uint32_t>& words) {
  if (kind == TaskKind::kWords) return find_words(text, words);
  return kind == TaskKind::kArticles ? find_articles(text) : find_verbs(text);
}

}  // namespace rerank
