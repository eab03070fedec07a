#include "metrics/max_match.h"

#include <algorithm>
#include <limits>
#include <tuple>

#include "core/key_index.h"

namespace rerank {
namespace {

constexpr double kPenalty = 0.001;
constexpr std::array<uint32_t, 3> kNoneByStep{kNone, kNone, kNone};

}  // namespace

std::optional<MaxMatch> MaxMatch::build(const EditLattice& lattice, const M2Options& options) {
  MaxMatch graph;
  graph.nodes_.reserve(2 * lattice.rows());
  graph.arcs_.reserve(8 * lattice.rows());
  graph.list_.reserve(8 * lattice.rows());
  std::vector<uint32_t> above(lattice.columns()), row(lattice.columns());
  for (uint32_t i = 0; i < lattice.rows(); ++i, above.swap(row)) {
    for (uint32_t j = 0; j < lattice.columns(); ++j) {
      if (!lattice.has_node(i, j)) continue;
      Before before = kNoneByStep;
      for (const auto step : EditLattice::kSteps) {
        if (lattice.multiplicity(i, j, step) == 0) continue;
        before[step] = (step == EditLattice::kInsert ? row : above)[lattice.column_before(j, step)];
      }
      row[j] = static_cast<uint32_t>(graph.nodes_.size());
      graph.add_node(lattice, i, j, before, options.max_unchanged);
      if (graph.arcs_.size() > options.max_arcs) return std::nullopt;
    }
  }
  graph.list_arcs();
  return graph;
}

uint32_t MaxMatch::end_of_arcs(uint32_t node) const {
  return node + 1 < nodes_.size() ? nodes_[node + 1].first_arc
                                  : static_cast<uint32_t>(arcs_.size());
}

// The arcs into a node are its steps, and the arcs into the nodes before it made one step longer.
void MaxMatch::add_node(const EditLattice& lattice, uint32_t i, uint32_t j, const Before& before,
                        uint32_t max_unchanged) {
  const auto node = static_cast<uint32_t>(nodes_.size());
  nodes_.push_back({i, j, static_cast<uint32_t>(arcs_.size())});

  // Merge three sorted runs of start nodes. Each run ends with the node before, for the step
  // itself.
  std::array<uint32_t, 3> next{}, end{}, start = kNoneByStep;
  const auto look = [&](int step) {
    start[step] = next[step] < end[step]    ? arcs_[next[step]].from
                  : next[step] == end[step] ? before[step]
                                            : kNone;
  };
  for (const auto step : EditLattice::kSteps) {
    if (before[step] == kNone) continue;
    next[step] = nodes_[before[step]].first_arc;
    end[step] = end_of_arcs(before[step]);
    look(step);
  }
  for (uint32_t from; (from = std::min({start[0], start[1], start[2]})) != kNone;) {
    const auto id = static_cast<uint32_t>(arcs_.size());
    Arc arc{from, node, UINT16_MAX, 0, kNoneByStep};
    for (const auto step : EditLattice::kSteps) {
      if (start[step] != from) continue;
      const uint16_t kept = lattice.keeps(i, j, step);
      if (from == before[step]) {
        // A step comes before any longer route from the same node, and none is shorter.
        arc.length = 1;
        arc.kept = kept;
        // Official: a step that both cost schemes have is listed twice.
        list_.insert(list_.end(), lattice.multiplicity(i, j, step), id);
      } else if (Arc& head = arcs_[next[step]];
                 head.length + 1 < arc.length && uint32_t{head.kept} + kept <= max_unchanged) {
        // Official: only the first shortest route is remembered, however many tokens it keeps.
        arc.length = head.length + 1;
        arc.kept = head.kept + kept;
        head.extended[step] = id;
      }
      ++next[step];
      look(step);
    }
    if (arc.length != UINT16_MAX) arcs_.push_back(arc);
  }
}

void MaxMatch::list_arcs() {
  std::sort(list_.begin(), list_.end(), [&](uint32_t a, uint32_t b) {
    return std::tie(arcs_[a].from, a) < std::tie(arcs_[b].from, b);
  });
  // Official: a long arc is listed again whenever its route gets shorter. Those that only keep
  // tokens are removed, but the entry after a removed one is spared.
  bool spared = false;
  for (const Arc& head : arcs_) {
    for (const auto step : {EditLattice::kInsert, EditLattice::kDelete, EditLattice::kAcross}) {
      const uint32_t arc = head.extended[step];
      if (arc == kNone) continue;
      spared = !spared && arcs_[arc].keeps();
      if (!spared) list_.push_back(arc);
    }
  }
}

Edit MaxMatch::edit_of(uint32_t arc) const {
  const Node &from = nodes_[arcs_[arc].from], &to = nodes_[arcs_[arc].to];
  return {from.i, to.i, from.j, to.j};
}

std::vector<double> MaxMatch::weigh(const Tokens& hypothesis, const Annotation& gold) const {
  std::vector<double> weights(arcs_.size());
  for (size_t arc = 0; arc < arcs_.size(); ++arc) weights[arc] = arcs_[arc].length;

  std::vector<bool> starts_gold(nodes_.back().i + 1);
  for (const GoldEdit& edit : gold) {
    if (edit.start < starts_gold.size()) starts_gold[edit.start] = true;
  }
  std::vector<uint32_t> insertions;
  for (const uint32_t arc : list_) {
    const Edit edit = edit_of(arc);
    const auto fits = [&](const GoldEdit& candidate) { return candidate.fits(edit, hypothesis); };
    if (starts_gold[edit.start] && edit.start == edit.end) {
      insertions.push_back(arc);
    } else if (starts_gold[edit.start] && std::any_of(gold.begin(), gold.end(), fits)) {
      weights[arc] = -static_cast<double>(list_.size());
    } else if (!arcs_[arc].keeps()) {
      weights[arc] += kPenalty;  // Official: once for each time that the arc is listed.
    }
  }

  std::sort(insertions.begin(), insertions.end(), [&](uint32_t a, uint32_t b) {
    return std::tie(arcs_[a].from, a) < std::tie(arcs_[b].from, b);
  });
  for (auto first = insertions.begin(); first != insertions.end();) {
    const uint32_t place = edit_of(*first).start;
    const auto last = std::find_if(first, insertions.end(),
                                   [&](uint32_t arc) { return edit_of(arc).start != place; });
    std::vector<const GoldEdit*> here;
    for (const GoldEdit& edit : gold) {
      if (edit.start == place && edit.end == place) here.push_back(&edit);
    }
    weigh_insertions({first, last}, hypothesis, here, weights);
    first = last;
  }
  return weights;
}

// Official: so that no gold insertion is matched twice, the insertions at one place are taken
// alternately from both ends, and each match uses up the gold edits on its side.
void MaxMatch::weigh_insertions(const std::vector<uint32_t>& entries, const Tokens& hypothesis,
                                const std::vector<const GoldEdit*>& gold,
                                std::vector<double>& weights) const {
  const auto size = static_cast<ptrdiff_t>(entries.size());
  ptrdiff_t low = 0, high = size - 1, current = 0;
  ptrdiff_t gold_low = 0, gold_high = static_cast<ptrdiff_t>(gold.size()) - 1;
  while (low <= high) {
    const uint32_t arc = entries[current];
    const bool left = current == low;
    const Edit edit = edit_of(arc);
    ptrdiff_t match = -1;
    for (ptrdiff_t at = gold_low; at <= gold_high && !(left && match >= 0); ++at) {
      if (gold[at]->fits(edit, hypothesis)) match = at;
    }
    if (match < 0) {
      weights[arc] += kPenalty;
      left ? ++low : --high;
      current = left ? high : low;
      continue;
    }
    weights[arc] = -static_cast<double>(list_.size());
    if (left) {
      gold_low = match + 1;
      while (++low < size && arcs_[entries[low]].from != arcs_[arc].to) {
        weights[entries[low]] += kPenalty;
      }
    } else {
      gold_high = match - 1;
      while (--high >= 0 && arcs_[entries[high]].to != arcs_[arc].from) {
        weights[entries[high]] += kPenalty;
      }
    }
    current = left ? low : high;
  }
}

std::vector<Edit> MaxMatch::best_edits(const Tokens& hypothesis, const Annotation& gold) const {
  const std::vector<double> weights = weigh(hypothesis, gold);
  std::vector<double> distance(nodes_.size(), std::numeric_limits<double>::infinity());
  std::vector<uint32_t> best(nodes_.size(), kNone);
  distance[0] = 0;
  // Official: ties go to the route that gets there first in sweeps over the list.
  for (bool changed = true; changed;) {
    changed = false;
    for (const uint32_t arc : list_) {
      const double reached = distance[arcs_[arc].from] + weights[arc];
      if (reached >= distance[arcs_[arc].to]) continue;
      distance[arcs_[arc].to] = reached;
      best[arcs_[arc].to] = arc;
      changed = true;
    }
  }
  std::vector<Edit> edits;
  for (uint32_t arc = best.back(); arc != kNone; arc = best[arcs_[arc].from]) {
    if (!arcs_[arc].keeps()) edits.push_back(edit_of(arc));
  }
  std::reverse(edits.begin(), edits.end());
  return edits;
}

}  // namespace rerank
