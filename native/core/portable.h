// What compilers and standard libraries do not all have.
#pragma once

#include <charconv>

#if defined(_MSC_VER) && defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace rerank {

// Starts to load memory that will soon be used. Any address will do.
inline void fetch_early([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
#elif defined(_MSC_VER) && defined(_M_X64)
  _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T0);
#endif
}

// Does the work with 256-bit vectors, if the processor has them. No result may depend on that.
#if defined(__GNUC__) && defined(__x86_64__) && defined(__linux__)
template <class Work>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(Work work) {
  work();
}

template <class Work>
void with_wide_vectors(Work work) {
  __builtin_cpu_supports("avx2") ? with_avx2(work) : work();
}
#else
template <class Work>
void with_wide_vectors(Work work) {
  work();
}
#endif

// As std::from_chars, which Apple's library has for doubles only from macOS 26.
std::from_chars_result read_double(const char* first, const char* last, double& value);

}  // namespace rerank
