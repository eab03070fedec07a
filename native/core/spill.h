// Arrays that can live in temporary files, so that the system may drop their pages from memory.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

namespace rerank {

// Where large arrays go: with no directory, the heap.
class Spill {
 public:
  Spill() = default;
  explicit Spill(std::string directory)
      : directory_(std::make_shared<const std::string>(std::move(directory))) {}
  Spill(const Spill&) = default;  // An allocator must still work after it is moved from.
  Spill& operator=(const Spill&) = default;

  // Throws FormatError if the disk is full. The file has no name, so nothing is ever left behind.
  void* take(size_t bytes) const;
  void give_back(void* memory, size_t bytes) const noexcept;

  bool operator==(const Spill& other) const { return !directory_ == !other.directory_; }
  bool operator!=(const Spill& other) const { return !(*this == other); }

 private:
  bool in_file(size_t bytes) const { return directory_ && bytes >= 1 << 20; }

  std::shared_ptr<const std::string> directory_;
};

template <class T>
struct SpillAllocator : Spill {
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;
  using propagate_on_container_swap = std::true_type;

  SpillAllocator(const Spill& spill = {}) : Spill(spill) {}

  T* allocate(size_t count) const { return static_cast<T*>(take(count * sizeof(T))); }
  void deallocate(T* memory, size_t count) const noexcept { give_back(memory, count * sizeof(T)); }
};

template <class T>
using SpillVector = std::vector<T, SpillAllocator<T>>;

}  // namespace rerank
