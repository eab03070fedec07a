#include "core/spill.h"

#ifdef _WIN32
#include <windows.h>

#include <filesystem>
#else
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <system_error>

#include "core/error.h"

namespace rerank {
namespace {

// `map_temporary` claims the file's blocks at once, since a full disk would later be a crash. It
// gives null, and the system's number for the error, if it fails.
#ifdef _WIN32

void* map_temporary(const std::string& directory, uint64_t bytes, int& error) {
  wchar_t name[MAX_PATH];
  HANDLE file = INVALID_HANDLE_VALUE, mapping = nullptr;
  if (GetTempFileNameW(std::filesystem::u8path(directory).c_str(), L"rrk", 0, name)) {
    file = CreateFileW(name, GENERIC_READ | GENERIC_WRITE, 0, nullptr, CREATE_ALWAYS,
                       FILE_FLAG_DELETE_ON_CLOSE, nullptr);
  }
  if (file != INVALID_HANDLE_VALUE) {
    mapping = CreateFileMappingW(file, nullptr, PAGE_READWRITE, static_cast<DWORD>(bytes >> 32),
                                 static_cast<DWORD>(bytes), nullptr);
  }
  void* const memory = mapping ? MapViewOfFile(mapping, FILE_MAP_WRITE, 0, 0, 0) : nullptr;
  error = static_cast<int>(GetLastError());
  if (mapping) CloseHandle(mapping);
  if (file != INVALID_HANDLE_VALUE) CloseHandle(file);
  return memory;
}

void unmap(void* memory, size_t) { UnmapViewOfFile(memory); }

#else

int claim(int file, size_t bytes) {
#ifdef __APPLE__
  fstore_t store{F_ALLOCATEALL, F_PEOFPOSMODE, 0, static_cast<off_t>(bytes), 0};
  return fcntl(file, F_PREALLOCATE, &store) < 0 || ftruncate(file, bytes) < 0 ? errno : 0;
#else
  return posix_fallocate(file, 0, static_cast<off_t>(bytes));
#endif
}

void* map_temporary(const std::string& directory, size_t bytes, int& error) {
  std::string name = directory + "/rerank-XXXXXX";
  const int file = mkstemp(name.data());
  error = file < 0 || unlink(name.c_str()) < 0 ? errno : claim(file, bytes);
  void* const memory =
      error ? nullptr : mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (memory == MAP_FAILED) error = errno;
  if (file >= 0) close(file);
  return error ? nullptr : memory;
}

void unmap(void* memory, size_t bytes) { munmap(memory, bytes); }

#endif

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
  int error = 0;
  if (void* const memory = map_temporary(*directory_, bytes, error)) return memory;
  throw FormatError("cannot spill to " + *directory_ + ": " +
                    std::system_category().message(error) + "; set TMPDIR to another disk");
}

void Spill::give_back(void* memory, size_t bytes) const noexcept {
  if (in_file(bytes)) {
    unmap(memory, bytes);
  } else {
    ::operator delete(memory);
  }
}

}  // namespace rerank
