#include "metrics/m2.h"

#include <algorithm>

#include "metrics/bounded_match.h"
#include "metrics/edit_lattice.h"
#include "metrics/max_match.h"

namespace rerank {
namespace {

bool spells(std::string_view text, const Tokens& tokens, size_t from, size_t to) {
  for (size_t at = from; at < to; ++at) {
    if (at > from) {
      if (text.empty() || text.front() != ' ') return false;
      text.remove_prefix(1);
    }
    if (text.substr(0, tokens[at].size()) != tokens[at]) return false;
    text.remove_prefix(tokens[at].size());
  }
  return text.empty();
}

// As in the official scorer, a cursor moves through the gold edits in file order: those out of
// order are lost, and a repeated one counts twice.
void add_counts(const std::vector<Edit>& edits, const Tokens& hypothesis, const Annotation& gold,
                M2Result& result) {
  M2Counts counts{0, static_cast<uint32_t>(edits.size()), static_cast<uint32_t>(gold.size())};
  uint32_t cursor = 0;
  for (const Edit& edit : edits) {
    for (uint32_t at = cursor; at < gold.size(); ++at) {
      if (!gold[at].fits(edit, hypothesis)) continue;
      ++counts.correct;
      result.matched.emplace_back(static_cast<uint32_t>(result.counts.size()), at);
      cursor = at + 1;
    }
  }
  result.counts.push_back(counts);
}

}  // namespace

bool GoldEdit::fits(const Edit& edit, const Tokens& hypothesis) const {
  return edit.start == start && edit.end == end &&
         std::any_of(corrections.begin(), corrections.end(), [&](const std::string& correction) {
           return spells(correction, hypothesis, edit.from, edit.to);
         });
}

M2Result count_m2(const Tokens& source, const Tokens& hypothesis,
                  const std::vector<Annotation>& annotations, const M2Options& options) {
  M2Result result;
  const auto add = [&](std::vector<Edit> edits, const Annotation& gold) {
    if (options.ignore_case_and_spacing) {
      const auto ignored = [&](const Edit& edit) {
        return fold_case(source, edit.start, edit.end) == fold_case(hypothesis, edit.from, edit.to);
      };
      edits.erase(std::remove_if(edits.begin(), edits.end(), ignored), edits.end());
    }
    add_counts(edits, hypothesis, gold, result);
  };

  if (source == hypothesis) {
    for (const Annotation& gold : annotations) add({}, gold);
    return result;
  }
  const EditLattice lattice(source, hypothesis);
  const auto exact = MaxMatch::build(lattice, options);
  result.bounded = !exact;
  for (const Annotation& gold : annotations) {
    add(exact ? exact->best_edits(hypothesis, gold)
              : bounded_match(lattice, hypothesis, gold, options.max_unchanged),
        gold);
  }
  return result;
}

}  // namespace rerank
