// Stored models depend on these exact functions: changing one needs a new format version.
#pragma once

#include <cstdint>
#include <string_view>

namespace rerank {

// A bijection that spreads every input bit over the whole result.
constexpr uint64_t scramble(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

// The hash of a sequence, extended by one value.
constexpr uint64_t extend_hash(uint64_t hash, uint64_t value) {
  return scramble(hash * 0x9E3779B97F4A7C15 + value + 1);
}

constexpr uint64_t hash_text(std::string_view text, uint64_t seed = 0) {
  uint64_t hash = seed ^ 0xCBF29CE484222325;
  for (const char byte : text) hash = (hash ^ static_cast<uint8_t>(byte)) * 0x100000001B3;
  return scramble(hash);
}

constexpr uint64_t pack(uint32_t high, uint32_t low) { return uint64_t{high} << 32 | low; }
constexpr uint32_t high_half(uint64_t pair) { return static_cast<uint32_t>(pair >> 32); }
constexpr uint32_t low_half(uint64_t pair) { return static_cast<uint32_t>(pair); }

}  // namespace rerank
