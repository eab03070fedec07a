#include "core/image.h"

#include <array>
#include <cstring>
#include <string>

#include "core/hash.h"
#include "core/interrupt.h"

namespace rerank {
namespace {

#ifdef __BYTE_ORDER__
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "images are used in place");
#endif

constexpr size_t kVersionAt = 8, kSizeAt = 16, kChecksumAt = 24, kHeaderSize = 32;

uint64_t load(const uint8_t* from) {
  uint64_t value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

void store(uint8_t* to, uint64_t value) { std::memcpy(to, &value, sizeof value); }

size_t padded(size_t size) { return (size + 7) / 8 * 8; }

// Four independent lanes, so that it runs at about the speed of memory.
uint64_t checksum(Span<uint8_t> image) {
  std::array<uint64_t, 4> lanes{1, 2, 3, 4};
  size_t at = kHeaderSize;
  for (; at + 32 <= image.size(); at += 32) {
    for (size_t lane = 0; lane < 4; ++lane) {
      const uint64_t mixed = (lanes[lane] ^ load(&image[at + 8 * lane])) * 0x9E3779B97F4A7C15;
      lanes[lane] = mixed << 29 | mixed >> 35;
    }
  }
  uint64_t sum = 0;
  for (const uint64_t lane : lanes) sum = extend_hash(sum, lane);
  for (; at < image.size(); ++at) sum = extend_hash(sum, image[at]);
  return sum;
}

}  // namespace

void seal_image(Bytes& image) {
  if (image.size() < kHeaderSize) return;
  store(&image[kSizeAt], image.size());
  store(&image[kChecksumAt], checksum(image));
}

ImageWriter::ImageWriter(const ImageKind& kind, const Spill& spill)
    : bytes_(kHeaderSize, 0, spill) {
  std::memcpy(bytes_.data(), kind.magic.data(), kVersionAt);
  store(&bytes_[kVersionAt], kind.version);
}

uint8_t* ImageWriter::add_bytes(size_t size) {
  const size_t at = bytes_.size();
  const size_t end = at + 8 + padded(size);
  bytes_.reserve(end);
  while (bytes_.size() < end) {
    check_interrupt();
    bytes_.resize(std::min(end, bytes_.size() + (1 << 24)));
  }
  store(&bytes_[at], size);
  return bytes_.data() + at + 8;
}

Bytes ImageWriter::finish() && {
  seal_image(bytes_);
  return std::move(bytes_);
}

ImageReader::ImageReader(Span<uint8_t> bytes, const ImageKind& kind) {
  if (reinterpret_cast<uintptr_t>(bytes.begin()) % 8 != 0) {
    throw std::invalid_argument("an image must be aligned to 8 bytes");
  }
  if (bytes.size() < kVersionAt || std::memcmp(bytes.begin(), kind.magic.data(), kVersionAt)) {
    throw FormatError("the file is not a rerank " + std::string(kind.name));
  }
  if (bytes.size() < kHeaderSize) throw FormatError("the file is truncated");
  const uint64_t version = load(&bytes[kVersionAt]), size = load(&bytes[kSizeAt]);
  if (version > kind.version) {
    throw FormatError("the file has format " + std::to_string(version) +
                      ", newer than this rerank reads; upgrade rerank-gec");
  }
  if (bytes.size() < size) {
    throw FormatError("the file is truncated: it has " + std::to_string(bytes.size()) + " of " +
                      std::to_string(size) + " bytes");
  }
  if (version == 0 || bytes.size() != size || checksum(bytes) != load(&bytes[kChecksumAt])) {
    fail_damaged();
  }
  rest_ = bytes.slice(kHeaderSize, bytes.size());
}

Span<uint8_t> ImageReader::next_bytes() {
  const uint64_t size = load(rest_.slice(0, 8).begin());
  if (size > rest_.size()) fail_damaged();
  const Span<uint8_t> section = rest_.slice(8, 8 + size);
  rest_ = rest_.slice(8 + padded(size), rest_.size());
  return section;
}

}  // namespace rerank
