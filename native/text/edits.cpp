#include "text/edits.h"

#include <algorithm>
#include <string>
#include <tuple>

#include "core/hash.h"
#include "core/scratch_index.h"
#include "core/span.h"
#include "text/alignment.h"

namespace rerank {
namespace {

// A reordering or respacing is looked for within this many edits and source tokens.
constexpr size_t kMaxJoinedEdits = 4, kMaxJoinedTokens = 8;
constexpr size_t kUsualMakers = 6;
constexpr size_t kLongestCluster = 9;  // Bytes: a Thai consonant with its vowel and its tone.

bool inserts(const Edit& edit) { return edit.start == edit.end; }
bool deletes(const Edit& edit) { return edit.from == edit.to; }
Edit joined(const Edit& a, const Edit& b) { return {a.start, b.end, a.from, b.to}; }

bool ends_sentence(std::string_view token) {
  return token.find_first_not_of(".!?:") == std::string_view::npos;
}

uint64_t folded_hash(std::string_view token) {
  uint64_t hash = 0;
  for (size_t at = 0; at < token.size();) {
    hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15 + to_lower(next_character(token, at)) + 1;
  }
  return scramble(hash);
}

class Cutter {
 public:
  Cutter(const Tokens& source, const Tokens& hypothesis)
      : source_(source), hypothesis_(hypothesis) {}

  std::vector<Edit> cut() const {
    std::vector<Edit> edits = smallest_edits();
    slide_right(edits);
    join_rearrangements(edits);
    join_neighbours(edits, [&](const Edit& before, const Edit& edit) {
      // ", we" to ". We", or "The people" to "People": the case follows from the edit before it.
      return changes_case(edit) && moves_sentence_start(before);
    });
    join_neighbours(edits, [&](const Edit& before, const Edit& edit) {
      // In a script without spaces, a word is several tokens, and half of its change makes no
      // sense.
      return changes_clusters(edit) && changes_clusters(before);
    });
    return edits;
  }

 private:
  // One edit for each substitution, and for each run of insertions or of deletions.
  std::vector<Edit> smallest_edits() const {
    std::vector<Edit> edits;
    edits.reserve(kMaxJoinedEdits);
    uint32_t i = 0, j = 0;
    Operation previous = Operation::kKeep;
    for (const Operation operation : align_tokens(source_, hypothesis_)) {
      const Edit step{i, i + (operation != Operation::kInsert), j,
                      j + (operation != Operation::kDelete)};
      if (operation == Operation::kKeep) {
        // Not an edit.
      } else if (operation == previous && operation != Operation::kSubstitute) {
        edits.back() = joined(edits.back(), step);
      } else {
        edits.push_back(step);
      }
      previous = operation;
      i = step.end;
      j = step.to;
    }
    return edits;
  }

  // Either "to" of "to to" can be the one deleted. Always taking the last makes the choice
  // independent of what else the hypothesis changes.
  void slide_right(std::vector<Edit>& edits) const {
    size_t kept = 0;
    for (size_t at = 0; at < edits.size(); ++at) {
      Edit edit = edits[at];
      const size_t limit = at + 1 < edits.size() ? edits[at + 1].start : source_.size();
      while ((inserts(edit) || deletes(edit)) && edit.end < limit &&
             source_[edit.start] == hypothesis_[edit.from]) {
        edit = {edit.start + 1, edit.end + 1, edit.from + 1, edit.to + 1};
      }
      if (kept > 0 && inserts(joined(edits[kept - 1], edit))) {
        edits[kept - 1] = joined(edits[kept - 1], edit);  // Two at one place would conflict.
      } else {
        edits[kept++] = edit;
      }
    }
    edits.resize(kept);
  }

  void join_rearrangements(std::vector<Edit>& edits) const {
    size_t kept = 0;
    for (size_t first = 0; first < edits.size(); ++first) {
      Edit edit = edits[first];
      const size_t limit = changes_case(edit) ? 0 : std::min(edits.size(), first + kMaxJoinedEdits);
      for (size_t last = first + 1; last < limit; ++last) {
        const Edit whole = joined(edit, edits[last]);
        if (whole.end - whole.start > kMaxJoinedTokens) break;
        if (reorders(whole) || (edits[last - 1].end == edits[last].start && respaces(whole))) {
          edit = whole;
          first = last;
          break;
        }
      }
      edits[kept++] = edit;
    }
    edits.resize(kept);
  }

  template <class BelongTogether>
  static void join_neighbours(std::vector<Edit>& edits, BelongTogether belong_together) {
    size_t kept = 0;
    for (const Edit& edit : edits) {
      if (kept > 0 && edits[kept - 1].end == edit.start && belong_together(edits[kept - 1], edit)) {
        edits[kept - 1] = joined(edits[kept - 1], edit);
      } else {
        edits[kept++] = edit;
      }
    }
    edits.resize(kept);
  }

  bool changes_clusters(const Edit& edit) const {
    const auto is_cluster = [](std::string_view token) {
      size_t at = 0;
      const char32_t first = next_character(token, at);
      return is_unspaced(first) && token.size() <= (first < 0x2E80 ? kLongestCluster : at);
    };
    return std::any_of(source_.begin() + edit.start, source_.begin() + edit.end, is_cluster) ||
           std::any_of(hypothesis_.begin() + edit.from, hypothesis_.begin() + edit.to, is_cluster);
  }

  bool changes_case(const Edit& edit) const {
    return edit.end - edit.start == 1 && edit.to - edit.from == 1 &&
           folded_hash(source_[edit.start]) == folded_hash(hypothesis_[edit.from]);
  }

  bool moves_sentence_start(const Edit& edit) const {
    return (edit.start == 0 && (inserts(edit) || deletes(edit))) ||
           (!inserts(edit) && ends_sentence(source_[edit.end - 1])) ||
           (!deletes(edit) && ends_sentence(hypothesis_[edit.to - 1]));
  }

  bool reorders(const Edit& edit) const {
    const auto bag = [](const Tokens& tokens, size_t from, size_t to) {
      uint64_t sum = 0;
      for (size_t at = from; at < to; ++at) sum += folded_hash(tokens[at]);
      return sum;
    };
    return edit.end - edit.start == edit.to - edit.from &&
           bag(source_, edit.start, edit.end) == bag(hypothesis_, edit.from, edit.to);
  }

  // "every day" to "everyday" or "every-day".
  bool respaces(const Edit& edit) const {
    const auto letters = [](const Tokens& tokens, size_t from, size_t to) {
      std::u32string text = fold_case(tokens, from, to);
      text.erase(std::remove(text.begin(), text.end(), U'-'), text.end());
      return text;
    };
    return letters(source_, edit.start, edit.end) == letters(hypothesis_, edit.from, edit.to);
  }

  const Tokens& source_;
  const Tokens& hypothesis_;
};

// The last place at which an insertion or deletion has the same effect.
PooledEdit rightmost(const Tokens& source, PooledEdit edit) {
  for (; edit.end < source.size(); ++edit.start, ++edit.end) {
    std::string& text = edit.replacement;
    const size_t space = std::min(text.find(' '), text.size());
    if (edit.start == edit.end && source[edit.end] == std::string_view(text).substr(0, space)) {
      if (space < text.size()) text = text.substr(space + 1) + ' ' + text.substr(0, space);
    } else if (!text.empty() || source[edit.start] != source[edit.end]) {
      break;
    }
  }
  return edit;
}

bool share_maker(const PooledEdit& a, const PooledEdit& b) {
  return std::find_first_of(a.makers.begin(), a.makers.end(), b.makers.begin(), b.makers.end()) !=
         a.makers.end();
}

// Whether the makers of `edit` could cut it as `cut` is, beside their other edits.
bool fits(const PooledEdit& cut, const PooledEdit& edit, const std::vector<PooledEdit>& pool) {
  return std::none_of(pool.begin(), pool.end(), [&](const PooledEdit& other) {
    const bool conflict = (other.start < cut.end && cut.start < other.end) ||
                          (other.start == cut.start && other.end == cut.end);
    return &other != &edit && conflict && share_maker(other, edit);
  });
}

void join_same_effects(const Tokens& source, std::vector<PooledEdit>& pool) {
  const auto effect = [&](const PooledEdit& edit) {
    PooledEdit last = rightmost(source, {edit.start, edit.end, edit.replacement, {}});
    return std::tuple(last.start, last.end, std::move(last.replacement));
  };
  for (PooledEdit& edit : pool) {
    if (edit.makers.empty() || (edit.start != edit.end && !edit.replacement.empty())) continue;
    const auto own = effect(edit);
    if (std::get<0>(own) == edit.start) continue;
    for (PooledEdit& same : pool) {
      if (edit.makers.empty()) break;
      if (same.makers.empty() || share_maker(same, edit) || effect(same) != own) continue;
      const bool other_fits = fits(same, edit, pool), own_fits = fits(edit, same, pool);
      const bool keep_own = !other_fits && (own_fits || edit.makers[0] < same.makers[0]);
      PooledEdit &kept = keep_own ? edit : same, &gone = keep_own ? same : edit;
      kept.makers.insert(kept.makers.end(), gone.makers.begin(), gone.makers.end());
      std::sort(kept.makers.begin(), kept.makers.end());
      gone.makers.clear();
    }
  }
  const auto is_gone = [](const PooledEdit& edit) { return edit.makers.empty(); };
  if (std::none_of(pool.begin(), pool.end(), is_gone)) return;
  pool.erase(std::remove_if(pool.begin(), pool.end(), is_gone), pool.end());
  std::stable_sort(pool.begin(), pool.end(), [](const PooledEdit& a, const PooledEdit& b) {
    return a.makers[0] < b.makers[0];
  });
}

}  // namespace

std::vector<Edit> extract_edits(const Tokens& source, const Tokens& hypothesis) {
  return Cutter(source, hypothesis).cut();
}

std::vector<PooledEdit> pool_edits(std::string_view source,
                                   const std::vector<std::string_view>& hypotheses) {
  std::vector<PooledEdit> pool;
  thread_local ScratchIndex places, texts;
  places.clear(hypotheses.size());
  texts.clear(hypotheses.size());
  pool.reserve(2 * hypotheses.size());
  std::vector<uint32_t> made, first_made{0};  // For each distinct text, the places of its edits.
  const Tokens source_tokens = sentence_tokens(source);
  Tokens tokens;
  for (uint32_t maker = 0; maker < hypotheses.size(); ++maker) {
    if (hypotheses[maker] == source) continue;
    const auto [text, is_new] = texts.insert(std::hash<std::string_view>()(hypotheses[maker]));
    if (is_new) {
      split_like(source, source_tokens, hypotheses[maker], tokens);
      for (const Edit& edit : extract_edits(source_tokens, tokens)) {
        uint64_t key = pack(edit.start, edit.end);
        for (size_t at = edit.from; at < edit.to; ++at) key = hash_text(tokens[at], scramble(key));
        const auto [place, added] = places.insert(key);
        if (added) {
          pool.push_back({edit.start, edit.end, join_tokens(tokens, edit.from, edit.to), {}});
          pool.back().makers.reserve(kUsualMakers);
        }
        made.push_back(place);
      }
      first_made.push_back(static_cast<uint32_t>(made.size()));
    }
    for (const uint32_t place : Span(made).slice(first_made[text], first_made[text + 1])) {
      pool[place].makers.push_back(maker);
    }
  }
  join_same_effects(source_tokens, pool);
  return pool;
}

}  // namespace rerank
