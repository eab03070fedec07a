// Choosing whole repairs: the edits that only work together are all made, or none is.
//
// Edits that overlap or touch, in any candidate, are at one *place*. So are the parts of a moved
// word, and a pair of brackets. A candidate's edits at a place are its *repair* there.
#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "core/span.h"
#include "text/edits.h"

namespace rerank {

class Repairs {
 public:
  // Both must outlive this. Edits with no makers are a further candidate's, such as a verifier's.
  Repairs(std::string_view source, Span<PooledEdit> edits);

  // The edits to make, from left to right. At each place they are the repair whose confidences
  // exceed `least` by the most in all, if that is not negative. Ties go to the earlier candidate.
  std::vector<uint32_t> choose(const double* confidences, double least) const;

  // For each edit, the number of its place, counted from the left.
  std::vector<uint32_t> places() const;

 private:
  struct Choice;

  uint32_t reach(const PooledEdit& edit) const;
  void link_parts();
  std::vector<uint32_t> find_places(const std::vector<bool>& present) const;
  std::vector<uint32_t> narrow(std::vector<bool>& present, const double* confidences,
                               double least) const;
  Choice best_repair(Span<uint32_t> place, Span<uint32_t> set_aside, const double* confidences,
                     double least) const;
  bool are_rivals(const Choice& a, const Choice& b) const;

  Tokens source_;
  Span<PooledEdit> edits_;
  std::vector<uint32_t> order_;                       // The edits from left to right.
  std::vector<std::pair<uint32_t, uint32_t>> links_;  // Parts of one repair that lie apart.
};

}  // namespace rerank
