#include "learners/forest.h"

#include <algorithm>
#include <utility>

#include "core/interrupt.h"

namespace rerank {

void Forest::add(const Tree& tree) {
  const auto size = static_cast<int32_t>(tree.features.size());
  const auto first_split = static_cast<int32_t>(splits_.size());
  const auto first_leaf = static_cast<int32_t>(leaves_.size());
  const auto first_bits = static_cast<uint32_t>(bits_.size());
  if (tree.leaves.size() != tree.features.size() + 1) fail_damaged();
  std::vector<Split> added;
  for (int32_t at = 0; at < size; ++at) {
    const auto child = [&](int32_t own) {
      if (own < 0 ? ~own > size : own <= at || own >= size) fail_damaged();
      return own < 0 ? own - first_leaf : own + first_split;
    };
    Split split{Span(tree.thresholds).at(at),
                tree.features[at],
                {child(Span(tree.lefts).at(at)), child(Span(tree.rights).at(at))},
                0,
                0};
    if (split.feature >= features_) fail_damaged();
    if (Span(tree.kinds).at(at) & 1) {
      if (!(split.threshold >= 0 && split.threshold + 1 < tree.bit_ranges.size())) fail_damaged();
      const uint32_t* range = &tree.bit_ranges[static_cast<size_t>(split.threshold)];
      if (Span(tree.bits).slice(range[0], range[1]).empty()) fail_damaged();
      split.first_bits = first_bits + range[0];
      split.last_bits = first_bits + range[1];
    }
    added.push_back(split);
  }
  roots_.push_back(size > 0 ? first_split : ~first_leaf);
  splits_.insert(splits_.end(), added.begin(), added.end());
  leaves_.insert(leaves_.end(), tree.leaves.begin(), tree.leaves.end());
  bits_.insert(bits_.end(), tree.bits.begin(), tree.bits.end());
}

bool Forest::goes_right(const Split& split, float value) const {
  if (split.last_bits == 0) return value > split.threshold;
  if (!(value >= 0 && value < 32.0f * (split.last_bits - split.first_bits))) return true;
  const auto category = static_cast<uint32_t>(value);
  return !(bits_[split.first_bits + category / 32] >> category % 32 & 1);
}

std::vector<double> Forest::predict(Span<float> rows) const {
  std::vector<double> sums(features_ ? rows.size() / features_ : 0);
  // A block of rows goes down a tree together, so that no row's next step waits for its last.
  constexpr size_t kBlock = 64;
  for (size_t first = 0; first < sums.size(); first += kBlock) {
    check_interrupt();
    const size_t count = std::min(kBlock, sums.size() - first);
    for (const int32_t root : roots_) {
      int32_t nodes[kBlock];
      size_t moving[kBlock], left = root < 0 ? 0 : count;
      for (size_t row = 0; row < count; ++row) nodes[moving[row] = row] = root;
      while (left > 0) {
        const size_t before = std::exchange(left, 0);
        for (size_t at = 0; at < before; ++at) {
          const size_t row = moving[left] = moving[at];
          const Split& split = splits_[nodes[row]];
          const float value = rows[(first + row) * features_ + split.feature];
          nodes[row] = split.children[goes_right(split, value)];
          left += nodes[row] >= 0;
        }
      }
      for (size_t row = 0; row < count; ++row) sums[first + row] += leaves_[~nodes[row]];
    }
  }
  return sums;
}

}  // namespace rerank
