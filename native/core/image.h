// An image is the binary form of a model, laid out to be used in place from a mapped file:
//
//   8 bytes of magic | version | total size | checksum of the rest | sections...
//
// A section is its size in bytes, then its data, padded to 8 bytes. Numbers are little-endian,
// and 64 bits wide outside the data.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "core/span.h"
#include "core/spill.h"

namespace rerank {

using Bytes = SpillVector<uint8_t>;

// Bytes, and whatever keeps them alive.
struct Image {
  Span<uint8_t> bytes;
  std::shared_ptr<const void> owner;
};

struct ImageKind {
  std::string_view magic;
  uint64_t version;
  std::string_view name;
};

class ImageWriter {
 public:
  explicit ImageWriter(const ImageKind& kind, const Spill& spill = {});

  template <class T>
  void add(const std::vector<T>& section) {
    std::copy(section.begin(), section.end(), add_blank<T>(section.size()));
  }
  // A section of zeros, to be filled before anything else is added.
  template <class T>
  T* add_blank(size_t count) {
    return reinterpret_cast<T*>(add_bytes(count * sizeof(T)));
  }
  // Room for so many more sections, with this much data in all, so that nothing is copied.
  void reserve(size_t sections, size_t bytes) {
    bytes_.reserve(bytes_.size() + 16 * sections + bytes);
  }
  Bytes finish() &&;

 private:
  uint8_t* add_bytes(size_t size);

  Bytes bytes_;
};

class ImageReader {
 public:
  // Throws FormatError unless the bytes are a whole, unaltered image of this kind.
  ImageReader(Span<uint8_t> bytes, const ImageKind& kind);

  template <class T>
  Span<T> next() {
    const Span<uint8_t> section = next_bytes();
    return {reinterpret_cast<const T*>(section.begin()), section.size() / sizeof(T)};
  }

 private:
  Span<uint8_t> next_bytes();

  Span<uint8_t> rest_;
};

// Makes the size and checksum in an image's header agree with its bytes.
void seal_image(Bytes& image);

}  // namespace rerank
