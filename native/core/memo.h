#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <unordered_map>

namespace rerank {

// Remembers results by a 64-bit key, and forgets them all when it is full. Safe to share between
// threads. The work for a key must always give the same result.
template <class Value>
class Memo {
 public:
  template <class Work>
  std::shared_ptr<const Value> get(uint64_t key, Work work) const {
    {
      const std::lock_guard lock(lock_);
      if (const auto found = values_.find(key); found != values_.end()) return found->second;
    }
    auto value = std::make_shared<const Value>(work());
    const std::lock_guard lock(lock_);
    if (values_.size() >= kCapacity) values_.clear();
    return values_[key] = std::move(value);
  }

 private:
  static constexpr size_t kCapacity = 100'000;

  mutable std::mutex lock_;
  mutable std::unordered_map<uint64_t, std::shared_ptr<const Value>> values_;
};

}  // namespace rerank
