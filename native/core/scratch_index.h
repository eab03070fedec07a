#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/key_index.h"
#include "core/portable.h"

namespace rerank {

// Numbers keys as a KeyIndex does, for small sets that are filled and cleared over and over. It
// takes more memory, but a look-up reads one place, and clearing reads none.
class ScratchIndex {
 public:
  uint32_t size() const { return size_; }

  // The key's number, and whether it is new.
  std::pair<uint32_t, bool> insert(uint64_t key) {
    Slot& slot = slot_of(key);
    if (slot.age == age_) return {slot.index, false};
    slot = {key, size_++, age_};
    if (size_t{size_} * 2 > mask_) grow();
    return {size_ - 1, true};
  }

  void prefetch(uint64_t key) const { fetch_early(&slots_[home_of(key)]); }

  // It shrinks to fit the `expected` number of keys, so that it stays in the processor's cache.
  void clear(size_t expected) {
    size_ = 0;
    if (++age_ == 0) *this = ScratchIndex();
    for (mask_ = 63, shift_ = 58; mask_ < 3 * expected; --shift_) mask_ = 2 * mask_ + 1;
    if (slots_.size() <= mask_) slots_.resize(mask_ + 1);
  }

 private:
  struct Slot {
    uint64_t key;
    uint32_t index;
    uint32_t age;  // Those of an earlier age are empty.
  };

  size_t home_of(uint64_t key) const { return (key * 0x9E3779B97F4A7C15) >> shift_; }

  Slot& slot_of(uint64_t key) {
    size_t at = home_of(key);
    while (slots_[at].age == age_ && slots_[at].key != key) at = (at + 1) & mask_;
    return slots_[at];
  }

  [[gnu::noinline]] void grow() {
    const std::vector<Slot> old(slots_.begin(), slots_.begin() + mask_ + 1);
    const uint32_t size = size_, age = age_;
    clear(size);
    for (const Slot& slot : old) {
      if (slot.age == age) slot_of(slot.key) = {slot.key, slot.index, age_};
    }
    size_ = size;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(64);
  size_t mask_ = 63, shift_ = 58;
  uint32_t size_ = 0, age_ = 1;
};

}  // namespace rerank
