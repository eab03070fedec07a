#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

namespace rerank {

// Remembers a number for some short words. Most tokens are short and frequent, and this finds them
// with one look at a small table, where a vocabulary takes three at large ones. One per thread.
template <int kBits>
class RecentWords {
 public:
  // `find` must always give the same number for the same word.
  template <class Find>
  uint32_t get(std::string_view word, Find find) {
    if (word.size() >= sizeof(uint64_t)) return find();
    uint64_t key = word.size() + 1;
    for (const char byte : word) key = key << 8 | static_cast<uint8_t>(byte);
    if (slots_.empty()) slots_.resize(size_t{1} << kBits);
    auto& [known, number] = slots_[key * 0x9E3779B97F4A7C15 >> (64 - kBits)];
    if (known != key) number = find(), known = key;
    return number;
  }

 private:
  std::vector<std::pair<uint64_t, uint32_t>> slots_;
};

}  // namespace rerank
