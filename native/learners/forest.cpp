#include "learners/forest.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/interrupt.h"
#include "core/portable.h"

namespace rerank {
namespace {

constexpr size_t kBlock = 128, kSummed = 8;
constexpr uint32_t kMostCategories = 1 << 24;

template <class Small>
void choose(const Small* __restrict bins, Small bin, const Small* __restrict left,
            const Small* __restrict right, Small* __restrict chosen) {
  for (size_t row = 0; row < kBlock; ++row) {
    const auto mask = static_cast<Small>(-(bins[row] > bin));
    chosen[row] = static_cast<Small>(left[row] ^ ((left[row] ^ right[row]) & mask));
  }
}

// The greatest float that is no greater, which divides the floats just as the threshold does.
float rounded_down(double threshold) {
  constexpr double kMost = std::numeric_limits<float>::max();
  if (std::isnan(threshold)) fail_damaged();
  const auto near = static_cast<float>(std::clamp(threshold, -kMost, kMost));
  return near > threshold ? std::nextafter(near, -HUGE_VALF) : near;
}

}  // namespace

Forest::Forest(size_t features, const std::vector<Tree>& trees)
    : thresholds_(features), is_categorical_(features) {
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
      const Span<uint32_t> bits = Span(tree.bits).slice(range[0], range[1]);
      if (bits.empty() || bits.size() > kMostCategories / 32) fail_damaged();
      split.first_turn = turns_.size();
      split.categories = static_cast<uint32_t>(32 * bits.size());
      for (size_t bit = 0; bit < split.categories; ++bit) {
        turns_.push_back(!(bits[bit / 32] >> bit % 32 & 1));
      }
      turns_.push_back(1);
      is_categorical_[split.feature] = true;
    } else {
      const std::vector<float>& own = thresholds_[split.feature];
      const auto place = std::lower_bound(own.begin(), own.end(), rounded_down(threshold));
      split.bin = static_cast<uint32_t>(place - own.begin());
    }
    splits_.push_back(split);
  }
  first_splits_.push_back(splits_.size());
  leaves_.insert(leaves_.end(), tree.leaves.begin(), tree.leaves.end());
}

// Following a row down a tree would guess wrong at every other step. Instead, from the last split
// to the root, each chooses between its children's leaves for a block of rows, in vector steps.
template <class Small>
void Forest::predict(const Rows& rows, std::vector<double>& sums) const {
  struct alignas(64) Lane : std::array<Small, kBlock> {};
  std::vector<Lane> bins(features()), reached(2 * most_leaves_), found(first_splits_.size() - 1);
  for (size_t leaf = 0; leaf < most_leaves_; ++leaf) reached[leaf].fill(static_cast<Small>(leaf));
  std::vector<std::array<uint32_t, kBlock>> categories(features());
  for (size_t first = 0; first < rows.size; first += kBlock) {
    check_interrupt();
    const size_t count = std::min(kBlock, rows.size - first);
    for (size_t feature = 0; feature < features(); ++feature) {
      const float* value = rows.values + static_cast<ptrdiff_t>(first) * rows.row_step +
                           static_cast<ptrdiff_t>(feature) * rows.column_step;
      float own[kBlock] = {};
      for (size_t row = 0; row < count; ++row)
        own[row] = value[static_cast<ptrdiff_t>(row) * rows.row_step];
      for (size_t row = 0; is_categorical_[feature] && row < kBlock; ++row) {
        const bool fits = own[row] >= 0 && own[row] < kMostCategories;
        categories[feature][row] = fits ? static_cast<uint32_t>(own[row]) : kMostCategories;
      }
      int32_t exceeded[kBlock] = {};
      for (const float threshold : thresholds_[feature]) {
        for (size_t row = 0; row < kBlock; ++row) exceeded[row] += own[row] > threshold;
      }
      std::copy_n(exceeded, kBlock, bins[feature].begin());
    }
    Lane turns;
    for (size_t tree = 0; tree + 1 < first_splits_.size(); ++tree) {
      const size_t size = first_splits_[tree + 1] - first_splits_[tree];
      for (size_t at = size; at-- > 0;) {
        const Split split = splits_[first_splits_[tree] + at];
        if (split.categories > 0) {
          const uint8_t* const known = &turns_[split.first_turn];
          const uint32_t* const own = categories[split.feature].data();
          for (size_t row = 0; row < kBlock; ++row) {
            turns[row] = static_cast<Small>(known[std::min(own[row], split.categories)]);
          }
        }
        choose((split.categories > 0 ? turns : bins[split.feature]).data(),
               static_cast<Small>(split.bin), reached[split.children[0]].data(),
               reached[split.children[1]].data(), reached[most_leaves_ + at].data());
      }
      found[tree] = reached[size > 0 ? most_leaves_ : 0];
    }
    for (size_t row = 0; row < count; row += kSummed) {
      double totals[kSummed] = {};
      for (size_t tree = 0; tree < found.size(); ++tree) {
        const double* leaves = &leaves_[first_splits_[tree] + tree];
        for (size_t at = 0; at < kSummed; ++at) totals[at] += leaves[found[tree][row + at]];
      }
      std::copy_n(totals, std::min(kSummed, count - row), &sums[first + row]);
    }
  }
}

std::vector<double> Forest::predict(const Rows& rows) const {
  std::vector<double> sums(rows.size);
  if (std::max(most_leaves_, most_bins_) <= INT8_MAX) {
    with_wide_vectors([&] { predict<int8_t>(rows, sums); });
  } else {
    predict<int32_t>(rows, sums);
  }
  return sums;
}

}  // namespace rerank
