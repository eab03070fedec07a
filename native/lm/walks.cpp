#include "lm/walks.h"

#include "core/interrupt.h"
#include "lm/queries.h"

namespace rerank {
namespace {

constexpr size_t kLanes = 96;

WordId next_word(const Walk& walk) {
  if (walk.read < walk.words.size()) return walk.words[walk.read];
  const size_t at = walk.read - walk.words.size();
  if (at == walk.more_words.size()) return kNone;
  return walk.known_states && walk.known_states[at] == walk.state ? kNone : walk.more_words[at];
}

}  // namespace

void walk_together(const Automaton& automaton, std::vector<Walk>& walks) {
  Queries queries;
  Walk* lanes[kLanes];
  const auto ask = [&](Walk& walk) {
    const WordId word = next_word(walk);
    if (word == kNone) return;
    lanes[queries.size()] = &walk;
    queries.ask(automaton, walk.state, word);
  };
  for (size_t started = 0, round = 0;; check_interrupt(++round)) {
    while (queries.size() < kLanes && started < walks.size()) ask(walks[started++]);
    const size_t count = queries.size();
    if (count == 0) return;
    queries.answer();
    for (size_t lane = 0; lane < count; ++lane) {
      Walk& walk = *lanes[lane];
      walk.state = queries[lane].state;
      walk.total += walk.last = queries[lane].log_prob;
      if (walk.log_probs) walk.log_probs[walk.read] = walk.last;
      if (walk.states) walk.states[walk.read] = walk.state;
      ++walk.read;
    }
    queries.clear();
    for (size_t lane = 0; lane < count; ++lane) ask(*lanes[lane]);
  }
}

}  // namespace rerank
