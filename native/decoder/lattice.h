#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "core/scratch_index.h"
#include "core/vocabulary.h"
#include "text/alignment.h"

namespace rerank {

// What an arc does with one word. An insertion goes before source token `at`.
struct Step {
  Operation operation;
  uint32_t at;
  WordId word;  // What it writes, or kNone.
};

// One way to rewrite source tokens [start, end).
struct Arc {
  uint32_t start, end;
  uint32_t first_word, last_word;  // In Lattice::words.
  uint32_t first_step, last_step;  // In Lattice::arc_steps.
  double score;                    // The weighted sum of its features, without the n-gram models.
};

// The options for one sentence. Every token has an arc of its own, so every path can be finished.
class Lattice {
 public:
  // Word ids are those of the vocabulary, and then its own.
  void reset(const Vocabulary& vocabulary);
  // Forgets the last sentence, but not the ids of its words.
  void clear();
  size_t vocabulary_size() const { return vocabulary_->size() + new_words.size(); }
  // One id for each spelling, so that equal sentences have equal ids.
  WordId encode(std::string_view token);
  std::vector<WordId> encode(const Tokens& tokens);
  // To be called once, before any arc is added.
  void set_source(Span<WordId> tokens);
  // An arc with a score of 0. Its steps are its Levenshtein alignment.
  Arc& add_arc(uint32_t start, uint32_t end, Span<WordId> target);
  // The index in `steps` of a step that is no keeping.
  uint32_t add_edit(const Step& step) {
    const auto kind = static_cast<uint32_t>(step.operation);
    const auto [edit, added] = edits_.insert(pack(4 * step.at + kind, step.word));
    if (added) steps.push_back(step);
    return static_cast<uint32_t>(source.size()) + edit;
  }
  // Starts again with one arc, from the whole source to the whole target.
  const Arc& reset_to_pair(std::string_view source_text, std::string_view target_text);

  std::string_view spell(WordId word) const {
    const size_t known = vocabulary_->size();
    if (word < known) return vocabulary_->word(word);
    if (word - known >= new_words.size()) fail_damaged();
    return new_words[word - known];
  }

  Span<WordId> target(const Arc& arc) const {
    return {words.data() + arc.first_word, arc.last_word - arc.first_word};
  }
  bool copies(const Arc& arc) const {
    const Span<WordId> own = target(arc);
    return std::equal(own.begin(), own.end(), source.begin() + arc.start, source.begin() + arc.end);
  }
  // Indices in `steps`.
  Span<uint32_t> steps_of(const Arc& arc) const {
    return {arc_steps.data() + arc.first_step, arc.last_step - arc.first_step};
  }

  std::vector<WordId> source;
  std::deque<std::string> new_words;
  std::vector<Arc> arcs;
  std::vector<WordId> words;
  // Many arcs make the same edit in different company, so each step is held, and scored, once. Step
  // i keeps source token i, and the edits follow.
  std::vector<Step> steps;
  std::vector<uint32_t> arc_steps;

 private:
  const Vocabulary* vocabulary_ = nullptr;
  KeyIndex spellings_;
  ScratchIndex edits_;
  std::vector<Operation> operations_;
};

}  // namespace rerank
