#include "decoder/phrase_table.h"

#include <algorithm>
#include <numeric>

#include "core/interrupt.h"

namespace rerank {
namespace {

// The numbers below `size`, grouped by a key; those whose key is kNone are left out.
struct Groups {
  template <class Key>
  Groups(size_t keys, uint32_t size, Key key) : first(keys + 2) {
    for (uint32_t at = 0; at < size; ++at) {
      if (key(at) != kNone) ++first[key(at) + 2];
    }
    std::partial_sum(first.begin(), first.end(), first.begin());
    members.resize(first.back());
    for (uint32_t at = 0; at < size; ++at) {
      if (key(at) != kNone) members[first[key(at) + 1]++] = at;
    }
  }

  Span<uint32_t> operator[](size_t key) const {
    return Span(members).slice(first[key], first[key + 1]);
  }

  std::vector<uint32_t> first, members;
};

}  // namespace

PhraseTable::PhraseTable(ImageReader reader, const Image& image)
    : image_(image),
      vocabulary_(reader),
      width_(reader.next<uint32_t>().at(0)),
      last_word_(reader.next<WordId>()),
      first_child_(reader.next<Node>()),
      first_option_(reader.next<uint32_t>()),
      first_target_word_(reader.next<uint32_t>()),
      target_words_(reader.next<WordId>()),
      scores_(reader.next<float>()) {
  if (first_target_word_.size() < 2 || scores_.size() != size() * width_) fail_damaged();
}

PhraseTable::Range PhraseTable::children(Node node) const {
  const Range range{first_child_.at(node), first_child_.at(size_t{node} + 1)};
  if (range.first <= node || range.first > range.last || range.last > last_word_.size()) {
    fail_damaged();
  }
  return range;
}

PhraseTable::Node PhraseTable::child(Node node, WordId word) const {
  const auto [first, last] = children(node);
  const auto words = last_word_.slice(first, last);
  const WordId* found = std::lower_bound(words.begin(), words.end(), word);
  return found != words.end() && *found == word ? static_cast<Node>(found - last_word_.begin())
                                                : kNone;
}

PhraseTable::Range PhraseTable::options(Node node) const {
  const Range range{first_option_.at(node), first_option_.at(size_t{node} + 1)};
  if (range.first > range.last || range.last > size()) fail_damaged();
  return range;
}

Bytes PhraseTable::compile(const PhrasePairs& pairs, const VocabularyBuilder& vocabulary) {
  if (pairs.sources.empty()) throw FormatError("there are no phrase pairs");
  const PhraseIndex& phrases = pairs.phrases;
  std::vector<bool> in_trie(phrases.size());
  for (const PhraseId source : pairs.sources) in_trie[source] = true;
  for (PhraseId phrase = phrases.size() - 1; phrase != PhraseIndex::kEmpty; --phrase) {
    if (in_trie[phrase]) in_trie[phrases.prefix(phrase)] = true;
  }
  const Groups children(phrases.size(), phrases.size(), [&](PhraseId phrase) {
    return in_trie[phrase] ? phrases.prefix(phrase) : kNone;
  });
  const Groups options(phrases.size(), static_cast<uint32_t>(pairs.sources.size()),
                       [&](uint32_t pair) { return pairs.sources[pair]; });

  std::vector<PhraseId> nodes{PhraseIndex::kEmpty};
  std::vector<uint32_t> last_word, first_child{1}, first_option{0}, first_target_word{0}, words;
  std::vector<float> scores;
  for (size_t node = 0; node < nodes.size(); ++node) {
    check_interrupt(node);
    const PhraseId phrase = nodes[node];
    last_word.push_back(phrases.last_word(phrase));
    nodes.insert(nodes.end(), children[phrase].begin(), children[phrase].end());
    std::sort(nodes.begin() + first_child.back(), nodes.end(),
              [&](PhraseId a, PhraseId b) { return phrases.last_word(a) < phrases.last_word(b); });
    first_child.push_back(static_cast<uint32_t>(nodes.size()));
    for (const size_t pair : options[phrase]) {
      for (PhraseId at = pairs.targets[pair]; at != PhraseIndex::kEmpty; at = phrases.prefix(at)) {
        words.push_back(phrases.last_word(at));
      }
      if (words.size() >= kNone) throw FormatError("the phrase table has over 4 billion words");
      std::reverse(words.begin() + first_target_word.back(), words.end());
      first_target_word.push_back(static_cast<uint32_t>(words.size()));
      const float* row = pairs.scores.data() + pair * pairs.width;
      scores.insert(scores.end(), row, row + pairs.width);
    }
    first_option.push_back(static_cast<uint32_t>(first_target_word.size() - 1));
  }

  ImageWriter image(kKind);
  vocabulary.write(image);
  image.add(std::vector<uint32_t>{pairs.width});
  for (const auto* section :
       {&last_word, &first_child, &first_option, &first_target_word, &words}) {
    image.add(*section);
  }
  image.add(scores);
  return std::move(image).finish();
}

}  // namespace rerank
