#pragma once

#include <vector>

#include "lm/automaton.h"

namespace rerank {

// Questions to n-gram models, answered together. One alone would wait for memory at each context
// that it backs off to; these take each step side by side, and wait once.
class Queries {
 public:
  struct Query {
    const Automaton* automaton;
    LmState state;  // Before the word, and once answered, after it.
    WordId word;    // With kNone, the state stays and the log probability is 0.
    float log_prob;
    uint32_t slot;
  };

  void clear() { queries_.clear(); }
  size_t size() const { return queries_.size(); }
  const Query& operator[](size_t index) const { return queries_[index]; }

  void ask(const Automaton& automaton, LmState state, WordId word) {
    Query& query = queries_.emplace_back();
    query.automaton = &automaton;
    query.state = state;
    query.word = word;
  }

  // As `Automaton::advance` would.
  void answer();

 private:
  std::vector<Query> queries_;
  std::vector<Query*> open_;
  std::vector<const uint32_t*> wanted_;
};

}  // namespace rerank
