#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/hash.h"

namespace rerank {

constexpr uint32_t kNone = UINT32_MAX;

// Numbers 64-bit keys 0, 1, 2... in the order they are first seen.
class KeyIndex {
 public:
  uint32_t size() const { return static_cast<uint32_t>(keys_.size()); }
  uint64_t key(uint32_t index) const { return keys_[index]; }

  // The key's number, or kNone.
  uint32_t find(uint64_t key) const { return slots_[slot_of(key)]; }

  // The key's number, and whether it is new.
  std::pair<uint32_t, bool> insert(uint64_t key) {
    uint32_t& slot = slots_[slot_of(key)];
    if (slot != kNone) return {slot, false};
    slot = size();
    keys_.push_back(key);
    if (keys_.size() * 2 > slots_.size()) grow();
    return {size() - 1, true};
  }

  // Costs time in the number of keys, not in the capacity, which is kept.
  void clear() {
    // Newest first, so that no probe sequence is cut before its key is found.
    for (; !keys_.empty(); keys_.pop_back()) slots_[slot_of(keys_.back())] = kNone;
  }

 private:
  size_t slot_of(uint64_t key) const {
    const size_t mask = slots_.size() - 1;
    size_t slot = scramble(key) & mask;
    while (slots_[slot] != kNone && keys_[slots_[slot]] != key) slot = (slot + 1) & mask;
    return slot;
  }

  void grow() {
    slots_.assign(slots_.size() * 2, kNone);
    for (uint32_t index = 0; index < size(); ++index) slots_[slot_of(keys_[index])] = index;
  }

  std::vector<uint64_t> keys_;
  std::vector<uint32_t> slots_ = std::vector<uint32_t>(16, kNone);
};

}  // namespace rerank
