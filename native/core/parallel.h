#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <future>
#include <vector>

#include "core/interrupt.h"

namespace rerank {

// Does items 0 to count - 1 on up to `jobs` threads, this one included. Each thread calls
// `make_worker()` once, then the result with each index that it takes. Rethrows a failure.
template <class MakeWorker>
void parallel_for(size_t count, size_t jobs, MakeWorker make_worker) {
  std::atomic<size_t> next{0};
  std::atomic<bool> stop{false};
  const auto run = [&] {
    auto work = make_worker();
    for (size_t index = next++; index < count; index = next++) {
      check_interrupt();
      work(index);
    }
  };
  std::vector<std::future<void>> others;
  try {
    for (size_t job = 1; job < std::min(jobs, count); ++job) {
      others.push_back(std::async(std::launch::async, [&] {
        const Helping helping(stop);
        run();
      }));
    }
    run();
    for (auto& other : others) {
      while (other.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout) {
        check_interrupt();
      }
      other.get();
    }
  } catch (...) {
    stop = true;
    throw;
  }
}

}  // namespace rerank
