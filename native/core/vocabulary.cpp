#include "core/vocabulary.h"

namespace rerank {

Vocabulary::Vocabulary(ImageReader& image)
    : text_(image.next<char>()), offsets_(image.next<uint32_t>()), slots_(image.next<WordId>()) {
  if (offsets_.empty() || slots_.empty() || (slots_.size() & (slots_.size() - 1))) fail_damaged();
}

std::string_view Vocabulary::word(WordId id) const {
  const Span<char> spelling = text_.slice(offsets_.at(id), offsets_.at(size_t{id} + 1));
  return {spelling.begin(), spelling.size()};
}

size_t Vocabulary::slot_of(std::string_view spelling) const {
  const size_t mask = slots_.size() - 1;
  size_t slot = hash_text(spelling) & mask;
  for (size_t probes = 0; probes <= mask; ++probes, slot = (slot + 1) & mask) {
    if (slots_[slot] == kNone || word(slots_[slot]) == spelling) return slot;
  }
  fail_damaged();
}

WordId VocabularyBuilder::add(std::string_view word) {
  const size_t slot = view().slot_of(word);
  if (slots_[slot] != kNone) return slots_[slot];
  if (text_.size() + word.size() >= kNone) throw FormatError("the vocabulary exceeds 4 GB");
  const WordId id = slots_[slot] = size();
  text_.insert(text_.end(), word.begin(), word.end());
  offsets_.push_back(static_cast<uint32_t>(text_.size()));
  if (size_t{size()} * 2 > slots_.size()) {
    slots_.assign(slots_.size() * 2, kNone);
    const Vocabulary words = view();
    for (WordId old = reserved_; old <= id; ++old) slots_[words.slot_of(words.word(old))] = old;
  }
  return id;
}

void VocabularyBuilder::write(ImageWriter& image) const {
  image.add(text_);
  image.add(offsets_);
  image.add(slots_);
}

}  // namespace rerank
