#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "nbest/edit_columns.h"

namespace rerank {

// The text of some edits and of their neighbours, with a row for each edit.
class EditWords {
 public:
  enum Part { kOriginal, kReplacement, kBefore, kAfter, kType, kParts };
  // Gives the lower case of text that is not ASCII, where a letter's may depend on its neighbours.
  using Lower = std::function<std::string(std::string_view)>;

  EditWords(const EditColumns& edits, const Lower& lower);

  size_t size() const { return types_.size(); }
  // Their places in `edit_type_names`.
  const std::vector<int64_t>& types() const { return types_; }
  std::string_view part(size_t row, size_t part) const {
    const size_t* ends = &ends_[row * kParts + part];
    return {text_.data() + ends[0], ends[1] - ends[0]};
  }
  // Sets `text` to these parts, with tabs between them.
  void join(size_t row, Span<size_t> parts, std::string& text) const;

 private:
  std::string text_;
  std::vector<size_t> ends_{0};
  std::vector<int64_t> types_;
};

}  // namespace rerank
