#include "core/spill.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "core/error.h"

namespace rerank {
namespace {

// Returns an error number. Blocks are claimed now, since a full disk would later be a crash.
int claim(int file, size_t bytes) {
#ifdef __APPLE__
  fstore_t store{F_ALLOCATEALL, F_PEOFPOSMODE, 0, static_cast<off_t>(bytes), 0};
  return fcntl(file, F_PREALLOCATE, &store) < 0 || ftruncate(file, bytes) < 0 ? errno : 0;
#else
  return posix_fallocate(file, 0, static_cast<off_t>(bytes));
#endif
}

// They make large arrays much quicker to fill, and to read at random.
void* with_huge_pages(void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kHuge = 1 << 21;
  void* first = memory;
  if (std::align(kHuge, 2 * kHuge, first, bytes))
    madvise(first, bytes / kHuge * kHuge, MADV_HUGEPAGE);
#endif
  return memory;
}

}  // namespace

void* Spill::take(size_t bytes) const {
  if (!in_file(bytes)) return with_huge_pages(::operator new(bytes), bytes);
  std::string name = *directory_ + "/rerank-XXXXXX";
  const int file = mkstemp(name.data());
  int error = file < 0 || unlink(name.c_str()) < 0 ? errno : claim(file, bytes);
  void* memory =
      error ? nullptr : mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (memory == MAP_FAILED) error = errno;
  if (file >= 0) close(file);
  if (!error) return memory;
  throw FormatError("cannot spill to " + *directory_ + ": " +
                    std::generic_category().message(error) + "; set TMPDIR to another disk");
}

void Spill::give_back(void* memory, size_t bytes) const noexcept {
  if (in_file(bytes)) {
    munmap(memory, bytes);
  } else {
    ::operator delete(memory);
  }
}

}  // namespace rerank
