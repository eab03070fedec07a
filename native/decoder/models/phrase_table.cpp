#include "decoder/models/phrase_table.h"

#include <algorithm>
#include <numeric>
#include <optional>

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

template <class T>
size_t total_size(const std::vector<PhraseNodes>& parts, std::vector<T> PhraseNodes::* field) {
  size_t size = 0;
  for (const PhraseNodes& part : parts) size += (part.*field).size();
  return size;
}

// Frees the field as it goes. With `first_offset`, it holds sizes, which become offsets.
template <class T>
void move_section(std::vector<PhraseNodes>& parts, std::vector<T> PhraseNodes::* field,
                  ImageWriter& image, std::optional<T> first_offset = {}) {
  T* const start = image.add_blank<T>(total_size(parts, field) + first_offset.has_value());
  T* end = start;
  if (first_offset) *end++ = *first_offset;
  for (PhraseNodes& part : parts) {
    const std::vector<T> values = std::move(part.*field);
    end = std::copy(values.begin(), values.end(), end);
  }
  if (first_offset) std::partial_sum(start, end, start);
}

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
  std::vector<PhraseNodes> parts(1);
  PhraseNodes& all = parts[0];
  for (size_t node = 0; node < nodes.size(); ++node) {
    check_interrupt(node);
    const PhraseId phrase = nodes[node];
    all.add(phrases.last_word(phrase), static_cast<uint32_t>(children[phrase].size()),
            static_cast<uint32_t>(options[phrase].size()));
    nodes.insert(nodes.end(), children[phrase].begin(), children[phrase].end());
    std::sort(nodes.end() - all.children.back(), nodes.end(),
              [&](PhraseId a, PhraseId b) { return phrases.last_word(a) < phrases.last_word(b); });
    for (const size_t pair : options[phrase]) {
      uint32_t& size = all.target_sizes.emplace_back();
      for (PhraseId at = pairs.targets[pair]; at != PhraseIndex::kEmpty;
           at = phrases.prefix(at), ++size) {
        all.target_words.push_back(phrases.last_word(at));
      }
      std::reverse(all.target_words.end() - size, all.target_words.end());
      const float* row = pairs.scores.data() + pair * pairs.width;
      all.scores.insert(all.scores.end(), row, row + pairs.width);
    }
  }
  return compile(std::move(parts), pairs.width, vocabulary);
}

Bytes PhraseTable::compile(std::vector<PhraseNodes> parts, uint32_t width,
                           const VocabularyBuilder& vocabulary) {
  if (total_size(parts, &PhraseNodes::target_sizes) == 0)
    throw FormatError("there are no phrase pairs");
  const size_t words = total_size(parts, &PhraseNodes::target_words);
  if (words >= kNone) throw FormatError("the phrase table has over 4 billion words");
  ImageWriter image(kKind);
  vocabulary.write(image);
  image.add(std::vector<uint32_t>{width});
  image.reserve(6, sizeof(uint32_t) *
                       (3 * total_size(parts, &PhraseNodes::children) +
                        (width + 1) * total_size(parts, &PhraseNodes::target_sizes) + words + 3));
  move_section(parts, &PhraseNodes::last_words, image);
  move_section<uint32_t>(parts, &PhraseNodes::children, image, 1);
  move_section<uint32_t>(parts, &PhraseNodes::options, image, 0);
  move_section<uint32_t>(parts, &PhraseNodes::target_sizes, image, 0);
  move_section(parts, &PhraseNodes::target_words, image);
  move_section(parts, &PhraseNodes::scores, image);
  return std::move(image).finish();
}

}  // namespace rerank
