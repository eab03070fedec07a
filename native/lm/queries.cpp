#include "lm/queries.h"

#include "core/portable.h"

namespace rerank {

void Queries::answer() {
  constexpr size_t kFew = 12;
  if (open_.size() < queries_.size()) open_.resize(queries_.size());
  if (wanted_.size() < queries_.size()) wanted_.resize(queries_.size());
  Query** const open = open_.data();
  const uint32_t** const wanted = wanted_.data();
  size_t count = 0;
  for (Query& query : queries_) {
    query.automaton->prefetch(query.state);
    open[count] = &query;
    count += query.word != kNone;
  }
  while (count > 0) {
    // Few wait for memory, so they fetch what they might need next. Many are held up by each other.
    const bool looks_ahead = count <= kFew;
    for (size_t at = 0; at < count; ++at) {
      Query& query = *open[at];
      const Automaton::Record here = query.automaton->record(query.state);
      query.slot =
          query.state == kNoContext ? query.word : Automaton::home_slot(query.word, here.slots());
      wanted[at] = here.address(query.slot);
      if (looks_ahead) query.automaton->prefetch(here.shorter());
    }
    // In a loop of their own, because a prefetch holds its place until its page has been found.
    for (size_t at = 0; at < count; ++at) {
      fetch_early(wanted[at]);
      fetch_early(wanted[at] + 12);
    }
    for (size_t at = 0, before = std::exchange(count, 0); at < before; ++at) {
      Query& query = *open[at];
      const Automaton::Record here = query.automaton->record(query.state);
      const uint32_t slot =
          query.state == kNoContext ? query.word : here.find(query.word, query.slot);
      if (slot < here.slots()) {
        const Automaton::Arc arc = here.arc(slot);
        query.log_prob += arc.log_prob;
        query.state = arc.next;
        continue;
      }
      if (here.shorter() >= query.state) fail_damaged();
      query.log_prob += here.backoff();
      query.state = here.shorter();
      query.automaton->prefetch(query.state);
      open[count++] = &query;
    }
  }
}

}  // namespace rerank
