// Words and features as 32-bit hashes. Stored classifiers depend on these exact functions.
#pragma once

#include "core/hash.h"

namespace rerank {

// `word` must be in lower case. No word has the hash 0, which stands for what is beyond the
// sentence.
constexpr uint32_t word_hash(std::string_view word) { return low_half(hash_text(word)) | 1; }

template <class... Parts>
constexpr uint64_t joint_hash(Parts... parts) {
  uint64_t hash = 0;
  ((hash = extend_hash(hash, static_cast<uint64_t>(parts))), ...);
  return hash;
}

// Writes successive features, each of which is told from the others by its place.
class FeatureWriter {
 public:
  explicit FeatureWriter(uint32_t* first) : first_(first) {}

  template <class... Parts>
  void add(Parts... parts) {
    add_if(true, parts...);
  }
  template <class... Parts>
  void add_if(bool active, Parts... parts) {
    first_[size_] = active ? high_half(joint_hash(size_, parts...)) | 1 : 0;
    ++size_;
  }
  size_t size() const { return size_; }

 private:
  uint32_t* first_;
  size_t size_ = 0;
};

}  // namespace rerank
