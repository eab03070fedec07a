#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/vocabulary.h"
#include "text/tokens.h"

namespace rerank {

// Some lists as word ids, with a row for each hypothesis. The ids number their own distinct words,
// so that a model has to look each one up only once.
class ListColumns {
 public:
  // A source, and its hypotheses.
  using List = std::pair<std::string_view, std::vector<std::string_view>>;
  struct Row {
    Span<WordId> words;
    SharedEnds shared;  // The numbers of words at either end that are its source's.
  };

  explicit ListColumns(const std::vector<List>& lists);

  size_t lists() const { return first_rows_.size() - 1; }
  size_t rows() const { return shared_.size(); }
  // A list's rows end where those of the next begin.
  size_t first_row(size_t list) const { return first_rows_[list]; }
  Span<WordId> source(size_t list) const { return sentence(first_rows_[list] + list); }
  Row row(size_t list, size_t row) const { return {sentence(row + list + 1), shared_[row]}; }
  Vocabulary words() const { return words_.view(); }

 private:
  Span<WordId> sentence(size_t at) const {
    return {ids_.data() + first_ids_[at], first_ids_[at + 1] - first_ids_[at]};
  }

  VocabularyBuilder words_;
  std::vector<WordId> ids_;  // Of each source, and then of its hypotheses.
  std::vector<size_t> first_ids_{0}, first_rows_{0};
  std::vector<SharedEnds> shared_;
};

}  // namespace rerank
