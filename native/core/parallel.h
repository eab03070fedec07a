#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <future>
#include <vector>

namespace rerank {

// Does items 0 to count - 1 on up to `jobs` threads, this one included. Each thread calls
// `make_worker()` once, then the result with each index that it takes. Rethrows a failure.
template <class MakeWorker>
void parallel_for(size_t count, size_t jobs, MakeWorker make_worker) {
  std::atomic<size_t> next{0};
  const auto run = [&] {
    auto work = make_worker();
    for (size_t index = next++; index < count; index = next++) work(index);
  };
  std::vector<std::future<void>> others;
  for (size_t job = 1; job < std::min(jobs, count); ++job) {
    others.push_back(std::async(std::launch::async, run));
  }
  run();
  for (auto& other : others) other.get();
}

}  // namespace rerank
