#include "core/interrupt.h"

#include <chrono>

namespace rerank {
namespace {

using Clock = std::chrono::steady_clock;

void (*source)() = nullptr;
thread_local const std::atomic<bool>* helped = nullptr;
thread_local Clock::time_point next_time;

}  // namespace

void check_interrupt() {
  if (helped) {
    if (*helped) throw Helping::Stopped();
  } else if (const Clock::time_point now = Clock::now(); source && now >= next_time) {
    next_time = now + std::chrono::milliseconds(200);
    source();
  }
}

void set_interrupt_source(void (*ask)()) { source = ask; }

Helping::Helping(const std::atomic<bool>& stop) { helped = &stop; }
Helping::~Helping() { helped = nullptr; }

}  // namespace rerank
