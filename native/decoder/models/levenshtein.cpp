#include "decoder/models/levenshtein.h"

#include <numeric>

namespace rerank {

void levenshtein_align(Span<WordId> source, Span<WordId> target,
                       std::vector<Operation>& operations) {
  const CommonEnds ends(source, target);
  const Span<WordId> a = source.slice(ends.head, source.size() - ends.tail);
  const Span<WordId> b = target.slice(ends.head, target.size() - ends.tail);
  operations.assign(ends.head, Operation::kKeep);
  if (a.empty() || b.empty() || a.size() + b.size() == 2) {  // Nearly always.
    const Operation operation = a.empty()   ? Operation::kInsert
                                : b.empty() ? Operation::kDelete
                                            : Operation::kSubstitute;
    operations.insert(operations.end(), std::max(a.size(), b.size()), operation);
    operations.insert(operations.end(), ends.tail, Operation::kKeep);
    return;
  }

  // The cost of aligning what is left: the distance in the high half, and the gaps in the low half.
  constexpr uint64_t kSubstitution = pack(1, 0), kGap = pack(1, 1);
  thread_local std::vector<uint64_t> table;
  table.resize((a.size() + 1) * (b.size() + 1));
  const auto cost = [&, cells = table.data()](size_t i, size_t j) -> uint64_t& {
    return cells[i * (b.size() + 1) + j];
  };
  const auto across = [&](size_t i, size_t j) {
    return cost(i + 1, j + 1) + (a[i] == b[j] ? 0 : kSubstitution);
  };
  for (size_t i = a.size() + 1; i-- > 0;) {
    for (size_t j = b.size() + 1; j-- > 0;) {
      cost(i, j) = i == a.size() || j == b.size()
                       ? (a.size() - i + b.size() - j) * kGap
                       : std::min({across(i, j), cost(i + 1, j) + kGap, cost(i, j + 1) + kGap});
    }
  }
  for (size_t i = 0, j = 0; i < a.size() || j < b.size();) {
    if (i < a.size() && j < b.size() && cost(i, j) == across(i, j)) {
      operations.push_back(a[i++] == b[j++] ? Operation::kKeep : Operation::kSubstitute);
    } else if (i < a.size() && cost(i, j) == cost(i + 1, j) + kGap) {
      operations.push_back(Operation::kDelete);
      ++i;
    } else {
      operations.push_back(Operation::kInsert);
      ++j;
    }
  }
  operations.insert(operations.end(), ends.tail, Operation::kKeep);
}

size_t levenshtein_distance(std::u32string_view source, std::u32string_view target) {
  const CommonEnds ends(source, target);
  source = source.substr(ends.head, source.size() - ends.head - ends.tail);
  target = target.substr(ends.head, target.size() - ends.head - ends.tail);
  if (source.empty() || target.empty()) return source.size() + target.size();
  thread_local std::vector<uint32_t> cells;
  cells.resize(target.size() + 1);
  uint32_t* const row = cells.data();
  std::iota(row, row + cells.size(), 0);
  for (const char32_t character : source) {
    uint32_t corner = row[0]++;
    for (size_t j = 0; j < target.size(); ++j) {
      const uint32_t across = corner + (character != target[j]);
      corner = row[j + 1];
      row[j + 1] = std::min({across, corner + 1, row[j] + 1});
    }
  }
  return row[target.size()];
}

}  // namespace rerank
