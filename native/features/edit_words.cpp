#include "features/edit_words.h"

#include "text/edit_types.h"

namespace rerank {
namespace {

void set_lower(std::string_view text, const EditWords::Lower& lower, std::string& lowered) {
  lowered = text;
  unsigned char all = 0;
  for (char& byte : lowered) {
    all |= static_cast<unsigned char>(byte);
    byte = static_cast<char>(to_lower(byte & 0x7F));
  }
  if (all >= 0x80) lowered = lower(text);
}

}  // namespace

EditWords::EditWords(const EditColumns& edits, const Lower& lower) {
  const Vocabulary words = edits.words().words();
  const auto add = [&](std::string_view text) { ends_.push_back((text_ += text).size()); };
  const auto spell = [&](Span<WordId> ids) {
    for (size_t at = 0; at < ids.size(); ++at) {
      if (at > 0) text_ += ' ';
      text_ += words.word(ids[at]);
    }
    ends_.push_back(text_.size());
  };
  std::string original, replacement;
  edits.for_each([&](Span<WordId> source, const PooledEdit& edit) {
    spell(source.slice(edit.start, edit.end));
    add(edit.replacement);
    spell(source.slice(edit.start - (edit.start > 0), edit.start));
    spell(source.slice(edit.end, edit.end + (edit.end < source.size())));
    set_lower(part(size(), kOriginal), lower, original);
    set_lower(edit.replacement, lower, replacement);
    const size_t type = edit_type(original, replacement);
    add(edit_type_names()[type]);
    types_.push_back(static_cast<int64_t>(type));
  });
}

void EditWords::join(size_t row, Span<size_t> parts, std::string& text) const {
  text.clear();
  for (size_t at = 0; at < parts.size(); ++at) {
    if (parts[at] >= kParts) throw std::invalid_argument("an edit has no such part");
    if (at > 0) text += '\t';
    text += part(row, parts[at]);
  }
}

}  // namespace rerank
