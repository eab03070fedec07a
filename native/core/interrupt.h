// Stopping long work from outside, as on Ctrl-C.
#pragma once

#include <atomic>
#include <cstddef>

namespace rerank {

// Throws if this thread's work is to stop. It costs about as much as reading the clock, and long
// loops call it many times a second.
void check_interrupt();

// For tight loops: only at some of the counts.
inline void check_interrupt(size_t count) {
  if (count % 16384 == 0) check_interrupt();
}

// `ask` is called five times a second at most by each thread, and throws to stop it.
void set_interrupt_source(void (*ask)());

// While one exists, its thread helps another, and stops when the flag is set instead of asking.
class Helping {
 public:
  struct Stopped {};

  explicit Helping(const std::atomic<bool>& stop);
  Helping(const Helping&) = delete;
  ~Helping();
};

}  // namespace rerank
