#pragma once

#include <cstdint>
#include <vector>

#include "decoder/lattice.h"
#include "decoder/transitions.h"
#include "paths/search_graph.h"

namespace rerank {

// Monotone beam search with recombination: a node is a source position with a context of the n-gram
// models. It keeps its memory between sentences: one per thread.
class Search {
 public:
  // `unit` is what the models take off for a word that all of them find a tenth as likely.
  explicit Search(double unit) : unit_(unit) {}

  // Keeps at most `beam` nodes at each position, and only those near the best; both margins grow
  // with the beam. A beam of 0 keeps everything. The result is valid until the next call.
  const SearchGraph& run(const Lattice& lattice, Transitions& transitions, size_t beam);
  // Whether the last graph may lack some of the lattice's paths.
  bool pruned() const { return pruned_; }

 private:
  // An arc after a node, followed as far as the models' answers and its hopes allow.
  struct Trial {
    uint32_t from, arc;
    const uint32_t *step, *last_step;  // Those that are left.
    Transitions::Context context;
    uint32_t transition;  // Over `step`.
    double score;
    double hope;        // A hopeful guess at the path's score at the arc's end.
    double least_hope;  // Before any of its steps.
  };

  void sort_arcs();
  void sort_by_keys(uint32_t* items);
  void fill_stack(Span<uint32_t> arcs);
  void add_trial(uint32_t from, uint32_t arc);
  void run_trials();
  double judge(const Trial& trial);
  void add_edge(uint32_t from, uint32_t arc, double score, Transitions::Context context);
  void raise_floor(double old_score, double new_score);
  void close_stack();
  void add_goal();

  double unit_;
  const Lattice* lattice_ = nullptr;
  Transitions* transitions_ = nullptr;
  size_t beam_ = 0;
  double width_ = 0;  // How far behind the best a node may be.
  double slack_ = 0;  // How much better than foretold a path may turn out.
  bool pruned_ = false;

  SearchGraph graph_;
  std::vector<double> hopes_;   // For each step, a hopeful guess at what the models will give it.
  std::vector<uint32_t> arcs_;  // By end, then from the most hopeful.
  std::vector<uint32_t> first_arcs_;  // By end, in `arcs_`.
  std::vector<double> arc_hopes_;
  // The surviving nodes of position p, best first, are stacks_[first_in_stack_[p]] and on.
  std::vector<uint32_t> stacks_, first_in_stack_;

  // The position being filled.
  uint32_t first_node_ = 0;
  ScratchIndex recombined_;
  std::vector<double> best_scores_;  // Of its best `beam_` nodes, descending.
  double floor_ = 0;                 // Below this, a path cannot enter the beam.
  std::vector<double> gains_;        // Of each arc into it, after the best node at its start.
  std::vector<Trial> trials_;
  std::vector<Trial*> waiting_;
  std::vector<uint32_t> places_;  // Of the trials' arcs among those into it.
  std::vector<double> keys_;
  std::vector<uint32_t> unsorted_;
};

}  // namespace rerank
