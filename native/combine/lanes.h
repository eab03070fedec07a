// The sentences that MEMT combines, aligned word by word.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/key_index.h"
#include "text/tokens.h"

namespace rerank {

// One lane for each distinct sentence. Words are numbered through all the lanes, and each lane ends
// in an empty word, which is aligned to the ends of the others. The texts must outlive this.
class Lanes {
 public:
  explicit Lanes(const std::vector<std::string>& texts);

  size_t size() const { return firsts_.size(); }
  size_t lane_of_text(size_t text) const { return lane_of_text_[text]; }
  const std::vector<uint32_t>& firsts() const { return firsts_; }
  const Tokens& words() const { return words_; }

  // The word of this lane that is the same as `word` or takes its place, or kNone.
  uint32_t link(uint32_t word, size_t lane) const { return links_[word * size() + lane]; }

 private:
  void align(size_t a, const Tokens& from, size_t b, const Tokens& to);

  std::vector<size_t> lane_of_text_;
  std::vector<uint32_t> firsts_;
  Tokens words_;
  std::vector<uint32_t> links_;
};

}  // namespace rerank
