#include "metrics/edit_lattice.h"

#include <algorithm>

#include "core/hash.h"

namespace rerank {
namespace {

constexpr uint16_t kFar = 30'000;
constexpr size_t kUsualSpare = 2;

std::vector<uint64_t> hashes(const Tokens& tokens) {
  std::vector<uint64_t> result(tokens.size());
  for (size_t at = 0; at < tokens.size(); ++at) result[at] = hash_text(tokens[at]);
  return result;
}

}  // namespace

EditLattice::EditLattice(const Tokens& source, const Tokens& hypothesis)
    : source_(hashes(source)), hypothesis_(hashes(hypothesis)), cells_(rows() * columns()) {
  add_scheme(1);
  add_scheme(2);
}

std::pair<size_t, size_t> EditLattice::band(size_t i, size_t spare) const {
  const size_t shorter = std::min(rows(), columns());
  return {i - std::min(i, spare + rows() - shorter),
          std::min(i + spare + columns() - shorter, columns() - 1)};
}

void EditLattice::add_scheme(int substitution_cost) {
  const size_t width = columns();
  const auto across = [&](size_t i, size_t j) {
    return keeps(i, j, kAcross) ? 0 : substitution_cost;
  };
  std::vector<uint16_t> distance(cells_.size(), kFar);
  for (size_t j = 0; j < width; ++j) distance[j] = static_cast<uint16_t>(j);
  for (size_t i = 0; i < rows(); ++i) distance[i * width] = static_cast<uint16_t>(i);
  const auto fill = [&](size_t spare) {  // Gives the `spare` that holds every path as cheap.
    for (size_t i = 1; i < rows(); ++i) {
      uint16_t* row = &distance[i * width];
      const uint16_t* above = row - width;
      const auto [edge, last] = band(i, spare);
      const size_t first = std::max<size_t>(edge, 1);
      int left = row[first - 1];
      for (size_t j = first; j <= last; ++j) {
        left = std::min(std::min(above[j - 1] + across(i, j), above[j] + 1), left + 1);
        row[j] = static_cast<uint16_t>(left);
      }
    }
    return (distance.back() - (std::max(rows(), width) - std::min(rows(), width))) / 2;
  };
  const size_t spare = fill(kUsualSpare);
  if (spare > kUsualSpare) fill(spare);

  const int shift = (substitution_cost - 1) * kBitsPerScheme;
  const int node = kNodeBit << shift;
  cells_.back() |= node;
  for (size_t i = rows(); i-- > 0;) {
    const auto [first, last] = band(i, spare);
    for (size_t j = last + 1; j-- > first;) {
      const size_t cell = i * width + j;
      if (!(cells_[cell] & node)) continue;
      const auto link = [&](Step step, size_t before, int cost) {
        if (distance[before] + cost != distance[cell]) return;
        cells_[cell] |= 1 << (step + shift);
        cells_[before] |= node;
      };
      if (i > 0 && j > 0) link(kAcross, cell - width - 1, across(i, j));
      if (i > 0) link(kDelete, cell - width, 1);
      if (j > 0) link(kInsert, cell - 1, 1);
    }
  }
}

}  // namespace rerank
