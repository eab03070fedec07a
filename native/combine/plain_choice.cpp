#include "combine/plain_choice.h"

#include <algorithm>
#include <tuple>

namespace rerank {
namespace {

constexpr uint32_t kWidestGap = 1;  // As in rerank/selection/dependence.py.

bool needs_another(const PooledEdit& edit, Span<PooledEdit> edits) {
  return !edit.makers.empty() && std::any_of(edits.begin(), edits.end(), [&](const auto& other) {
    const bool near = other.start <= edit.end + kWidestGap && edit.start <= other.end + kWidestGap;
    const auto makes_other = [&](uint32_t maker) {
      return std::find(other.makers.begin(), other.makers.end(), maker) != other.makers.end();
    };
    return near && &other != &edit &&
           std::all_of(edit.makers.begin(), edit.makers.end(), makes_other);
  });
}

// Of two that touch or overlap. They fit if they only meet, and do not both write one word there.
bool may_clash(const PooledEdit& left, const PooledEdit& right) {
  const std::string_view before = left.replacement, after = right.replacement;
  return left.end > right.start || left.start == right.end ||
         before.substr(before.rfind(' ') + 1) == after.substr(0, after.find(' '));
}

}  // namespace

bool choose_plainly(Span<PooledEdit> edits, const double* confidences, double least, bool needs,
                    std::vector<uint32_t>& chosen) {
  chosen.clear();
  for (uint32_t at = 0; at < edits.size(); ++at) {
    if (!(confidences[at] >= least)) continue;
    if (needs && needs_another(edits[at], edits)) return false;
    chosen.push_back(at);
  }
  std::sort(chosen.begin(), chosen.end(), [&](uint32_t a, uint32_t b) {
    return std::tie(edits[a].start, edits[a].end) < std::tie(edits[b].start, edits[b].end);
  });
  for (auto left = chosen.begin(); left != chosen.end(); ++left) {
    for (auto right = left + 1; right != chosen.end(); ++right) {
      if (edits[*right].start > edits[*left].end) break;
      if (may_clash(edits[*left], edits[*right])) return false;
    }
  }
  return true;
}

}  // namespace rerank
