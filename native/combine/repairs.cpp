#include "combine/repairs.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "text/characters.h"

namespace rerank {
namespace {

// How many tokens a word may move. A short one such as "the" is often dropped and added by chance.
constexpr uint32_t kLongMove = 30, kShortMove = 6, kShortWord = 3;
// Two ways to mend one error lie within so many tokens.
constexpr uint32_t kRivalsApart = 15;
// In a place of more tokens, an edit with under this share of the needed confidence is set aside.
constexpr uint32_t kWidest = 15;
constexpr double kHopeless = 0.5;
constexpr size_t kLongestEnding = 3;
constexpr double kTie = 1e-12;
constexpr uint32_t kAbsent = UINT32_MAX;

bool is_word(std::string_view token) {
  size_t at = 0;
  return is_letter(next_character(token, at));
}

bool is_clitic(std::string_view token) {
  return token == "n't" || (token.size() > 1 && token.size() <= 3 && token[0] == '\'');
}

bool comes_in_pairs(std::string_view token) {
  for (const std::string_view mark : {"\"", "(", ")", "[", "]", "“", "”", "„", "«", "»"}) {
    if (token == mark) return true;
  }
  return false;
}

bool share(const std::vector<uint32_t>& a, const std::vector<uint32_t>& b) {
  for (auto left = a.begin(), right = b.begin(); left != a.end() && right != b.end();) {
    if (*left == *right) return true;
    ++(*left < *right ? left : right);
  }
  return false;
}

uint32_t gap(const PooledEdit& a, const PooledEdit& b) {
  return std::max({a.start, b.start, std::min(a.end, b.end)}) - std::min(a.end, b.end);
}

bool conflict(const PooledEdit& a, const PooledEdit& b) {
  return (a.start < b.end && b.start < a.end) || (a.start == b.end && b.start == a.end);
}

// Whether they are two cuts of one change, like adding "." and changing "we" to ". We".
bool write_one_word_twice(const PooledEdit& left, const PooledEdit& right) {
  const std::string_view before = left.replacement, after = right.replacement;
  return left.end == right.start && !after.empty() &&
         before.substr(before.rfind(' ') + 1) == after.substr(0, after.find(' '));
}

bool shows_number(std::string_view word) {
  for (const std::string_view known :
       {"is", "are", "was", "were", "this", "these", "that", "those"}) {
    if (word == known) return true;
  }
  return false;
}

// Whether they are forms of one word, as far as spelling shows, such as "dog" and "dogs".
bool differ_in_ending(std::string_view a, std::string_view b) {
  if (a != b && shows_number(a) && shows_number(b)) return true;
  const size_t stem = std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin();
  return stem > 1 && std::max(a.size(), b.size()) - stem <= kLongestEnding && is_word(a);
}

// A word that an edit takes out or puts in.
struct Part {
  std::u32string word;  // It is empty for a quote or a bracket.
  uint32_t edit;
  bool is_added;
};

}  // namespace

struct Repairs::Choice {
  std::vector<uint32_t> edits;   // From left to right.
  std::vector<uint32_t> makers;  // All the candidates that change the place, in any way.
  double gain = -1;
  uint32_t maker = kAbsent;
};

Repairs::Repairs(std::string_view source, Span<PooledEdit> edits)
    : edits_(edits), order_(edits.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  if (edits.size() < 2) return;
  split_tokens(source, source_);
  for (const PooledEdit& edit : edits)
    source_.resize(std::max<size_t>(source_.size(), edit.end), "?");
  std::sort(order_.begin(), order_.end(), [&](uint32_t a, uint32_t b) {
    return std::tie(edits[a].start, edits[a].end, a) < std::tie(edits[b].start, edits[b].end, b);
  });
  link_parts();
}

// "do n't" is one written word, so an edit of "do" touches what follows "n't".
uint32_t Repairs::reach(const PooledEdit& edit) const {
  return edit.end +
         (edit.start < edit.end && edit.end < source_.size() && is_clitic(source_[edit.end]));
}

void Repairs::link_parts() {
  std::vector<Part> parts;
  Tokens added;
  for (uint32_t at = 0; at < edits_.size(); ++at) {
    split_tokens(edits_[at].replacement, added);
    const Span<std::string_view> removed = Span(source_).slice(edits_[at].start, edits_[at].end);
    const auto note = [&](Span<std::string_view> tokens, Span<std::string_view> others, bool adds) {
      for (const std::string_view token : tokens) {
        if (std::find(others.begin(), others.end(), token) != others.end()) continue;
        // A short word that takes another's place, as "a" does "the", has not moved.
        const bool may_move = token.size() > kShortWord || tokens.size() > others.size();
        if (may_move && is_word(token)) parts.push_back({fold_case(token), at, adds});
        if (comes_in_pairs(token)) parts.push_back({{}, at, adds});
      }
    };
    note(removed, added, false);
    note(added, removed, true);
  }
  std::sort(parts.begin(), parts.end(), [&](const Part& a, const Part& b) {
    return std::tie(a.word, edits_[a.edit].start, a.edit) <
           std::tie(b.word, edits_[b.edit].start, b.edit);
  });
  for (auto first = parts.begin(); first != parts.end(); ++first) {
    const PooledEdit& left = edits_[first->edit];
    const bool is_mark = first->word.empty(),
               is_short = !is_mark && first->word.size() <= kShortWord;
    for (auto second = first + 1; second != parts.end() && second->word == first->word; ++second) {
      const PooledEdit& right = edits_[second->edit];
      if (gap(left, right) > (is_short ? kShortMove : kLongMove)) break;
      const bool are_own = left.makers.empty() && right.makers.empty() && !is_short;
      if ((first->is_added == second->is_added) == is_mark &&
          (are_own || share(left.makers, right.makers))) {
        links_.emplace_back(first->edit, second->edit);
      }
    }
  }
}

// For each edit that is present, the leftmost position in `order_` of an edit at its place.
std::vector<uint32_t> Repairs::find_places(const std::vector<bool>& present) const {
  std::vector<uint32_t> places(edits_.size(), kAbsent);
  uint32_t place = kAbsent, end = 0;
  for (uint32_t position = 0; position < order_.size(); ++position) {
    if (!present[order_[position]]) continue;
    const PooledEdit& edit = edits_[order_[position]];
    if (place == kAbsent || edit.start > end) place = position;
    places[order_[position]] = place;
    end = std::max(end, reach(edit));
  }
  for (const auto& [a, b] : links_) {
    const uint32_t left = std::min(places[a], places[b]), right = std::max(places[a], places[b]);
    if (left != right && right != kAbsent) std::replace(places.begin(), places.end(), right, left);
  }
  return places;
}

// One candidate that rewrites a passage would make all of it one place, where the others could not
// be combined. So in a wide place the hopeless edits are set aside, with the repairs that they are
// in.
std::vector<uint32_t> Repairs::narrow(std::vector<bool>& present, const double* confidences,
                                      double least) const {
  std::vector<uint32_t> set_aside;
  for (size_t first = 0, last = 0; first < order_.size(); first = last) {
    uint32_t end = edits_[order_[first]].end;
    for (; last < order_.size() && edits_[order_[last]].start <= end; ++last) {
      end = std::max(end, edits_[order_[last]].end);
    }
    if (end - edits_[order_[first]].start <= kWidest) continue;
    for (const uint32_t at : Span(order_).slice(first, last)) {
      if (!present[at] || confidences[at] >= kHopeless * least) continue;
      present[at] = false;
      set_aside.push_back(at);
    }
  }
  return set_aside;
}

std::vector<uint32_t> Repairs::places() const {
  std::vector<uint32_t> places = find_places(std::vector<bool>(edits_.size(), true));
  std::vector<uint32_t> numbers(edits_.size(), kAbsent);
  uint32_t count = 0;
  for (const uint32_t at : order_) {
    if (numbers[places[at]] == kAbsent) numbers[places[at]] = count++;
    places[at] = numbers[places[at]];
  }
  return places;
}

Repairs::Choice Repairs::best_repair(Span<uint32_t> place, Span<uint32_t> set_aside,
                                     const double* confidences, double least) const {
  Choice best;
  const auto is_sure = [&](uint32_t at) { return confidences[at] >= least; };
  if (std::none_of(place.begin(), place.end(), is_sure)) return best;
  std::vector<std::pair<uint32_t, uint32_t>> made;  // Each maker, with a position in the place.
  std::vector<uint32_t> own, repair;
  for (uint32_t position = 0; position < place.size(); ++position) {
    const std::vector<uint32_t>& makers = edits_[place[position]].makers;
    if (makers.empty()) own.push_back(position);
    for (const uint32_t maker : makers) made.emplace_back(maker, position);
  }
  // The further candidate's edits may exclude each other, and the surest come first.
  std::stable_sort(own.begin(), own.end(), [&](uint32_t a, uint32_t b) {
    return confidences[place[a]] > confidences[place[b]];
  });
  const size_t listed = made.size();
  for (const uint32_t position : own) {
    const auto excludes = [&](const auto& other) {
      const auto [left, right] = std::minmax(other.second, position);
      const PooledEdit &a = edits_[place[left]], &b = edits_[place[right]];
      return conflict(a, b) || write_one_word_twice(a, b);
    };
    if (std::none_of(made.begin() + listed, made.end(), excludes))
      made.emplace_back(kAbsent, position);
  }
  std::sort(made.begin(), made.end());
  for (auto entry = made.begin(); entry != made.end();) {
    const uint32_t maker = entry->first;
    double gain = 0;
    bool fits = true;  // Pooling may have cut one of its edits as another candidate does.
    for (repair.clear(); entry != made.end() && entry->first == maker; ++entry) {
      const uint32_t at = place[entry->second];
      fits = fits && (repair.empty() || !conflict(edits_[repair.back()], edits_[at]));
      gain += confidences[at] - least;
      repair.push_back(at);
    }
    best.makers.push_back(maker);
    const auto goes_on = [&](uint32_t other) {
      const PooledEdit& edit = edits_[other];
      const auto touches = [&](uint32_t at) { return gap(edit, edits_[at]) == 0; };
      return std::any_of(repair.begin(), repair.end(), touches) &&
             std::binary_search(edit.makers.begin(), edit.makers.end(), maker);
    };
    if (fits && gain >= 0 && gain > best.gain + kTie &&
        std::none_of(set_aside.begin(), set_aside.end(), goes_on)) {
      best.edits = repair;
      best.gain = gain;
      best.maker = maker;
    }
  }
  return best;
}

// Whether two repairs at different places mend one error, so that making both would be wrong. No
// candidate changes both places, and they are of a kind: each drops a word, as "although" or "but",
// or each changes a word's form, as "dogs" or "barks".
bool Repairs::are_rivals(const Choice& a, const Choice& b) const {
  if (a.maker == kAbsent || b.maker == kAbsent || share(a.makers, b.makers)) return false;
  if (gap(edits_[a.edits.back()], edits_[b.edits.front()]) > kRivalsApart) return false;
  const auto drops = [&](uint32_t at) {
    const PooledEdit& edit = edits_[at];
    const auto words =
        std::count_if(source_.begin() + edit.start, source_.begin() + edit.end, is_word);
    Tokens kept;
    split_tokens(edit.replacement, kept);
    return words > std::count_if(kept.begin(), kept.end(), is_word);
  };
  const auto inflects = [&](uint32_t at) {
    const PooledEdit& edit = edits_[at];
    return edit.end == edit.start + 1 && differ_in_ending(source_[edit.start], edit.replacement);
  };
  const auto both = [&](const auto& is_of_kind) {
    return std::any_of(a.edits.begin(), a.edits.end(), is_of_kind) &&
           std::any_of(b.edits.begin(), b.edits.end(), is_of_kind);
  };
  return both(drops) || both(inflects);
}

std::vector<uint32_t> Repairs::choose(const double* confidences, double least) const {
  std::vector<bool> present(edits_.size());
  bool any_is_sure = false;
  for (uint32_t at = 0; at < edits_.size(); ++at) {
    any_is_sure = any_is_sure || confidences[at] >= least;
    present[at] = !edits_[at].makers.empty() || confidences[at] >= least;
  }
  if (!any_is_sure || edits_.size() == 1) return std::vector<uint32_t>(any_is_sure, 0);
  for (const auto& [a, b] : links_) present[a] = present[b] = present[a] || present[b];
  const std::vector<uint32_t> set_aside = narrow(present, confidences, least);
  const std::vector<uint32_t> places = find_places(present);
  std::vector<uint32_t> members = order_, chosen;
  std::stable_sort(members.begin(), members.end(),
                   [&](uint32_t a, uint32_t b) { return places[a] < places[b]; });
  std::vector<Choice> choices;
  for (size_t first = 0, last = 0; first < members.size() && present[members[first]];
       first = last) {
    while (last < members.size() && places[members[last]] == places[members[first]]) ++last;
    Choice choice = best_repair(Span(members).slice(first, last), set_aside, confidences, least);
    if (!choice.edits.empty()) choices.push_back(std::move(choice));
  }
  std::stable_sort(choices.begin(), choices.end(), [](const Choice& a, const Choice& b) {
    return std::pair(std::round(b.gain / kTie), a.maker) <
           std::pair(std::round(a.gain / kTie), b.maker);
  });
  for (auto choice = choices.begin(); choice != choices.end(); ++choice) {
    const auto beats = [&](const Choice& surer) {
      return !surer.edits.empty() && are_rivals(surer, *choice);
    };
    if (std::any_of(choices.begin(), choice, beats)) choice->edits.clear();
    chosen.insert(chosen.end(), choice->edits.begin(), choice->edits.end());
  }
  std::sort(chosen.begin(), chosen.end(), [&](uint32_t a, uint32_t b) {
    return std::tie(edits_[a].start, edits_[a].end) < std::tie(edits_[b].start, edits_[b].end);
  });
  return chosen;
}

}  // namespace rerank
