#include "learners/forest.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/interrupt.h"

namespace rerank {
namespace {

constexpr size_t kBlock = 64;

// The greatest float that is no greater, which divides the floats just as the threshold does.
float rounded_down(double threshold) {
  constexpr double kMost = std::numeric_limits<float>::max();
  if (std::isnan(threshold)) fail_damaged();
  const auto near = static_cast<float>(std::clamp(threshold, -kMost, kMost));
  return near > threshold ? std::nextafter(near, -HUGE_VALF) : near;
}

}  // namespace

Forest::Forest(size_t features, const std::vector<Tree>& trees) : thresholds_(features) {
  for (const Tree& tree : trees) {
    most_leaves_ = std::max(most_leaves_, tree.leaves.size());
    for (size_t at = 0; at < tree.features.size(); ++at) {
      if (tree.features[at] >= features) fail_damaged();
      if (Span(tree.kinds).at(at) & 1) continue;
      thresholds_[tree.features[at]].push_back(rounded_down(Span(tree.thresholds).at(at)));
    }
  }
  for (std::vector<float>& own : thresholds_) {
    std::sort(own.begin(), own.end());
    own.erase(std::unique(own.begin(), own.end()), own.end());
    most_bins_ = std::max(most_bins_, own.size() + 1);
  }
  for (const Tree& tree : trees) add(tree);
}

void Forest::add(const Tree& tree) {
  const auto size = static_cast<int32_t>(tree.features.size());
  const auto first_bits = static_cast<uint32_t>(bits_.size());
  if (tree.leaves.size() != tree.features.size() + 1) fail_damaged();
  for (int32_t at = 0; at < size; ++at) {
    const auto child = [&](int32_t own) {
      if (own < 0 ? ~own > size : own <= at || own >= size) fail_damaged();
      return static_cast<uint32_t>(own < 0 ? ~own : most_leaves_ + own);
    };
    Split split{tree.features[at],
                0,
                {child(Span(tree.lefts).at(at)), child(Span(tree.rights).at(at))},
                0,
                0};
    const double threshold = Span(tree.thresholds).at(at);
    if (tree.kinds[at] & 1) {
      if (!(threshold >= 0 && threshold + 1 < tree.bit_ranges.size())) fail_damaged();
      const uint32_t* range = &tree.bit_ranges[static_cast<size_t>(threshold)];
      if (Span(tree.bits).slice(range[0], range[1]).empty()) fail_damaged();
      split.first_bits = first_bits + range[0];
      split.last_bits = first_bits + range[1];
    } else {
      const std::vector<float>& own = thresholds_[split.feature];
      const auto place = std::lower_bound(own.begin(), own.end(), rounded_down(threshold));
      split.bin = static_cast<uint32_t>(place - own.begin());
    }
    splits_.push_back(split);
  }
  first_splits_.push_back(splits_.size());
  leaves_.insert(leaves_.end(), tree.leaves.begin(), tree.leaves.end());
  bits_.insert(bits_.end(), tree.bits.begin(), tree.bits.end());
}

bool Forest::lacks(const Split& split, float category) const {
  if (!(category >= 0 && category < 32.0f * (split.last_bits - split.first_bits))) return true;
  const auto number = static_cast<uint32_t>(category);
  return !(bits_[split.first_bits + number / 32] >> number % 32 & 1);
}

// Following a row down a tree would guess wrong at every other step. Instead, from the last split
// to the root, each chooses between its children's leaves for a block of rows, in vector steps.
template <class Small>
void Forest::predict(Span<float> rows, std::vector<double>& sums) const {
  using Lane = std::array<Small, kBlock>;
  std::vector<Lane> bins(features()), reached(2 * most_leaves_);
  for (size_t leaf = 0; leaf < most_leaves_; ++leaf) reached[leaf].fill(static_cast<Small>(leaf));
  std::vector<std::array<float, kBlock>> values(features());
  for (size_t first = 0; first < sums.size(); first += kBlock) {
    check_interrupt();
    const size_t count = std::min(kBlock, sums.size() - first);
    for (size_t feature = 0; feature < features(); ++feature) {
      std::array<float, kBlock>& own = values[feature];
      for (size_t row = 0; row < count; ++row)
        own[row] = rows[(first + row) * features() + feature];
      std::array<int32_t, kBlock> exceeded{};
      for (const float threshold : thresholds_[feature]) {
        for (size_t row = 0; row < kBlock; ++row) exceeded[row] += own[row] > threshold;
      }
      std::copy(exceeded.begin(), exceeded.end(), bins[feature].begin());
    }
    std::array<double, kBlock> totals{};
    for (size_t tree = 0; tree + 1 < first_splits_.size(); ++tree) {
      const size_t size = first_splits_[tree + 1] - first_splits_[tree];
      for (size_t at = size; at-- > 0;) {
        const Split& split = splits_[first_splits_[tree] + at];
        Lane own = bins[split.feature];
        for (size_t row = 0; split.last_bits > 0 && row < count; ++row) {
          own[row] = lacks(split, values[split.feature][row]);
        }
        const Lane left = reached[split.children[0]], right = reached[split.children[1]];
        const auto bin = static_cast<Small>(split.bin);
        for (size_t row = 0; row < kBlock; ++row) {
          const auto mask = static_cast<Small>(-(own[row] > bin));
          own[row] = static_cast<Small>((right[row] & mask) | (left[row] & ~mask));
        }
        reached[most_leaves_ + at] = own;
      }
      const double* leaves = &leaves_[first_splits_[tree] + tree];
      const Lane& found = reached[size > 0 ? most_leaves_ : 0];
      for (size_t row = 0; row < kBlock; ++row) totals[row] += leaves[found[row]];
    }
    std::copy_n(totals.begin(), count, &sums[first]);
  }
}

std::vector<double> Forest::predict(Span<float> rows) const {
  std::vector<double> sums(features() ? rows.size() / features() : 0);
  if (std::max(most_leaves_, most_bins_) <= INT8_MAX) {
    predict<int8_t>(rows, sums);
  } else {
    predict<int32_t>(rows, sums);
  }
  return sums;
}

}  // namespace rerank
