#pragma once

#include <cstdint>

#include "core/key_index.h"
#include "core/vocabulary.h"

namespace rerank {

using PhraseId = uint32_t;

// Numbers word sequences, each after all its prefixes.
class PhraseIndex {
 public:
  static constexpr PhraseId kEmpty = 0;

  PhraseIndex() { nodes_.insert(pack(kNone, kNone)); }

  uint32_t size() const { return nodes_.size(); }
  PhraseId extend(PhraseId phrase, WordId word) { return nodes_.insert(pack(phrase, word)).first; }
  PhraseId prefix(PhraseId phrase) const { return high_half(nodes_.key(phrase)); }
  WordId last_word(PhraseId phrase) const { return low_half(nodes_.key(phrase)); }

 private:
  KeyIndex nodes_;
};

}  // namespace rerank
