#include "nbest/list_columns.h"

namespace rerank {

ListColumns::ListColumns(const std::vector<List>& lists) {
  Tokens tokens;
  std::vector<WordId> source_ids;
  for (const auto& [source, hypotheses] : lists) {
    const Tokens source_tokens = sentence_tokens(source);
    source_ids.clear();
    for (const std::string_view token : source_tokens) source_ids.push_back(words_.add(token));
    ids_.insert(ids_.end(), source_ids.begin(), source_ids.end());
    first_ids_.push_back(ids_.size());
    for (const std::string_view text : hypotheses) {
      const auto [head, tail] =
          shared_.emplace_back(split_like(source, source_tokens, text, tokens));
      ids_.insert(ids_.end(), source_ids.begin(), source_ids.begin() + head);
      for (size_t at = head; at + tail < tokens.size(); ++at)
        ids_.push_back(words_.add(tokens[at]));
      ids_.insert(ids_.end(), source_ids.end() - tail, source_ids.end());
      first_ids_.push_back(ids_.size());
    }
    first_rows_.push_back(rows());
  }
}

}  // namespace rerank
