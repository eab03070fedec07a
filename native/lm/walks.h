#pragma once

#include <vector>

#include "lm/automaton.h"

namespace rerank {

// Words for a model to read, and what it found.
struct Walk {
  LmState state;
  Span<WordId> words, more_words = {};
  // If given, the state in which each of `more_words` has been read before. The walk stops as soon
  // as it is in the same one, since nothing new could follow.
  const LmState* known_states = nullptr;
  // If given, they get each word's base-10 log probability, and the state after it.
  float* log_probs = nullptr;
  LmState* states = nullptr;

  uint32_t read = 0;  // How many words.
  float last = 0;     // Log probabilities: of the last word, and of all.
  double total = 0;
};

// Many take each step together, so that they wait for memory once.
void walk_together(const Automaton& automaton, std::vector<Walk>& walks);

}  // namespace rerank
