#include "decoder/lattice.h"

#include "decoder/models/levenshtein.h"
#include "text/tokens.h"

namespace rerank {

void Lattice::reset(const Vocabulary& vocabulary) {
  vocabulary_ = &vocabulary;
  new_words.clear();
  spellings_.clear();
  clear();
}

void Lattice::clear() {
  source.clear();
  arcs.clear();
  words.clear();
  steps.clear();
  arc_steps.clear();
}

WordId Lattice::encode(std::string_view token) {
  if (const WordId known = vocabulary_->find(token); known != kNone) return known;
  const auto [index, added] = spellings_.insert(hash_text(token));
  if (added) new_words.emplace_back(token);
  return vocabulary_->size() + index;
}

std::vector<WordId> Lattice::encode(const Tokens& tokens) {
  std::vector<WordId> ids;
  ids.reserve(tokens.size());
  for (const std::string_view token : tokens) ids.push_back(encode(token));
  return ids;
}

void Lattice::set_source(Span<WordId> tokens) {
  source.assign(tokens.begin(), tokens.end());
  edits_.clear(8 * source.size());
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
    arc_steps.push_back(operation == Operation::kKeep ? at : add_edit({operation, at, word}));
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
