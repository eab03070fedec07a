#include "suggest/word_list.h"

#include <algorithm>
#include <array>
#include <string>
#include <tuple>

#include "core/portable.h"
#include "text/characters.h"

namespace rerank {

Bytes WordList::compile(const std::vector<std::pair<std::string_view, uint32_t>>& counts) {
  VocabularyBuilder words;
  std::vector<uint32_t> kept;
  std::vector<std::tuple<std::u32string, int64_t, WordId>> entries;
  for (const auto& [word, count] : counts) {
    const WordId id = words.add(word);
    if (id < kept.size()) continue;
    kept.push_back(count);
    // Any word can start a sentence, so a capital is usual only if it is by far the commoner.
    const int64_t preference = int64_t{count} * (starts_with_capital(word) ? 1 : 5);
    std::u32string folded = fold_case(word);
    if (count < kTrusted || folded.size() > kLongest) continue;
    entries.emplace_back(std::move(folded), -preference, id);
  }
  std::sort(entries.begin(), entries.end());

  struct Prefix {
    size_t first, last, length;  // In `entries`.
  };
  std::vector<Prefix> prefixes{{0, entries.size(), 0}};
  std::vector<Node> nodes{{0, 0, kNone, 0}};
  for (size_t node = 0; node < prefixes.size(); ++node) {
    auto [first, last, length] = prefixes[node];
    nodes[node].first_child = static_cast<uint32_t>(nodes.size());
    for (; first < last && std::get<0>(entries[first]).size() == length; ++first) {
      if (nodes[node].word == kNone) nodes[node].word = std::get<2>(entries[first]);
    }
    for (size_t end = first; first < last; first = end) {
      const char32_t character = std::get<0>(entries[first])[length];
      while (end < last && std::get<0>(entries[end])[length] == character) ++end;
      prefixes.push_back({first, end, length + 1});
      nodes.push_back({character, 0, kNone, 0});
    }
  }
  nodes.push_back({0, static_cast<uint32_t>(nodes.size()), kNone, 0});
  for (size_t at = nodes.size() - 1; at-- > 0;) {
    uint32_t& highest = nodes[at].highest_count =
        nodes[at].word == kNone ? 0 : kept[nodes[at].word];
    for (uint32_t child = nodes[at].first_child; child < nodes[at + 1].first_child; ++child) {
      highest = std::max(highest, nodes[child].highest_count);
    }
  }

  ImageWriter image(kKind);
  words.write(image);
  image.add(kept);
  image.add(nodes);
  return std::move(image).finish();
}

// Walks the trie with the bit-parallel automaton of Wu and Manber (1992), extended to swaps.
class WordList::NearSearch {
 public:
  NearSearch(const WordList& list, std::u32string_view word, uint32_t least_count)
      : list_(list), word_(word), least_count_(least_count) {
    for (size_t at = 0; at < word.size(); ++at) {
      if (word[at] < ascii_.size()) ascii_[word[at]] |= uint64_t{2} << at;
    }
  }

  std::vector<Match> run(size_t edits) && {
    Row start{};
    for (size_t used = 0; used <= edits; ++used) start[used] = (uint64_t{2} << used) - 1;
    // Breadth first, which reads the trie in order and leaves time to fetch what comes next.
    thread_local std::vector<Place> level, waiting;
    level.assign(1, {0, {}, start, 0, edits});
    for (size_t visited = 0; !level.empty(); level.swap(waiting)) {
      waiting.clear();
      for (const Place& place : level) {
        // Only a damaged file has a node with two parents.
        if ((visited += visit(place, waiting)) > list_.nodes_.size()) fail_damaged();
      }
    }
    return std::move(found_);
  }

 private:
  // Bit j of row[d] says that the path so far is within d edits of the word's first j characters.
  using Row = std::array<uint64_t, kMostEdits + 1>;

  struct Place {
    size_t node;
    Row older, row;
    uint64_t last_positions;  // Of the node's own letter.
    size_t edits;
  };

  uint64_t positions(char32_t character) const {
    if (character < ascii_.size()) return ascii_[character];
    uint64_t bits = 0;
    for (size_t at = 0; at < word_.size(); ++at)
      bits |= uint64_t{word_[at] == character} << (at + 1);
    return bits;
  }

  // Gives the number of children.
  size_t visit(const Place& place, std::vector<Place>& waiting) {
    const auto& [node, older, row, last_positions, edits] = place;
    const uint64_t whole = uint64_t{1} << word_.size();
    const uint32_t first = list_.nodes_.at(node).first_child;
    const auto children = list_.nodes_.slice(first, list_.nodes_.at(node + 1).first_child);
    // With every edit used, only the word's next letter can come, or the other half of a swap.
    const bool must_match = edits == 0 || !(row[edits - 1] & (2 * whole - 1));
    const uint64_t swaps = edits == 0 ? 0 : (older[edits - 1] << 2 & last_positions) >> 1;
    const uint64_t needed = must_match ? row[edits] << 1 | swaps : 1;
    for (const Node& child : children) {
      const uint64_t same = positions(child.character);
      if (!((same | !must_match) & needed) || child.highest_count < least_count_) continue;
      const size_t most = node == 0 && !(same & 2) ? std::min<size_t>(edits, 2) : edits;
      Row next{row[0] << 1 & same};
      for (size_t used = 1; used <= kMostEdits; ++used) {
        const uint64_t swapped = older[used - 1] << 2 & same << 1 & last_positions;
        next[used] = (row[used] << 1 & same) | row[used - 1] |
                     (row[used - 1] | next[used - 1]) << 1 | swapped;
      }
      if (!(next[most] & (2 * whole - 1))) continue;
      if ((next[most] & whole) && child.word != kNone &&
          list_.counts_.at(child.word) >= least_count_) {
        uint32_t distance = 0;
        while (!(next[distance] & whole)) ++distance;
        found_.push_back({list_.words_.word(child.word), list_.counts_[child.word], distance});
      }
      if (child.first_child >= list_.nodes_.size()) fail_damaged();
      fetch_early(&list_.nodes_[child.first_child]);
      waiting.push_back(
          {static_cast<size_t>(&child - list_.nodes_.begin()), row, next, same, most});
    }
    return children.size();
  }

  const WordList& list_;
  std::u32string_view word_;
  uint32_t least_count_;
  std::array<uint64_t, 128> ascii_{};
  std::vector<Match> found_;
};

std::vector<WordList::Match> WordList::near(std::u32string_view folded, size_t edits,
                                            uint32_t least_count) const {
  if (folded.size() > kLongest) return {};
  return NearSearch(*this, folded, least_count).run(std::min(edits, kMostEdits));
}

}  // namespace rerank
