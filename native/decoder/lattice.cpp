#include "decoder/lattice.h"

#include "decoder/levenshtein.h"
#include "text/tokens.h"

namespace rerank {

void Lattice::reset(const Vocabulary& vocabulary) {
  vocabulary_ = &vocabulary;
  source.clear();
  new_words.clear();
  arcs.clear();
  words.clear();
  steps.clear();
  arc_steps.clear();
  features.clear();
  spellings_.clear();
  edits_.clear();
}

std::vector<WordId> Lattice::encode(const Tokens& tokens) {
  std::vector<WordId> ids;
  ids.reserve(tokens.size());
  for (const std::string_view token : tokens) {
    if (ids.emplace_back(vocabulary_->find(token)) != kNone) continue;
    const auto [index, added] = spellings_.insert(hash_text(token));
    if (added) new_words.emplace_back(token);
    ids.back() = vocabulary_->size() + index;
  }
  return ids;
}

void Lattice::set_source(Span<WordId> tokens) {
  source.assign(tokens.begin(), tokens.end());
  for (uint32_t at = 0; at < source.size(); ++at)
    steps.push_back({Operation::kKeep, at, source[at]});
}

Arc& Lattice::add_arc(uint32_t start, uint32_t end, Span<WordId> target) {
  const auto first_word = static_cast<uint32_t>(words.size());
  const auto first_step = static_cast<uint32_t>(arc_steps.size());
  words.insert(words.end(), target.begin(), target.end());
  levenshtein_align(Span(source).slice(start, end), target, operations_);
  uint32_t at = start;
  const WordId* next = target.begin();
  for (const Operation operation : operations_) {
    const WordId word = operation == Operation::kDelete ? kNone : *next++;
    if (operation == Operation::kKeep) {
      arc_steps.push_back(at);
    } else {
      const auto [edit, added] =
          edits_.insert(pack(4 * at + static_cast<uint32_t>(operation), word));
      if (added) steps.push_back({operation, at, word});
      arc_steps.push_back(static_cast<uint32_t>(source.size()) + edit);
    }
    at += operation != Operation::kInsert;
  }
  return arcs.emplace_back(Arc{start, end, first_word, static_cast<uint32_t>(words.size()),
                               first_step, static_cast<uint32_t>(arc_steps.size()), 0});
}

const Arc& Lattice::reset_to_pair(std::string_view source_text, std::string_view target_text) {
  static const VocabularyBuilder builder;
  static const Vocabulary no_words = builder.view();
  reset(no_words);
  set_source(encode(sentence_tokens(source_text)));
  return add_arc(0, static_cast<uint32_t>(source.size()), encode(sentence_tokens(target_text)));
}

}  // namespace rerank
