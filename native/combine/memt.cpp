#include "combine/memt.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "combine/lanes.h"
#include "core/interrupt.h"
#include "paths/distinct_paths.h"

namespace rerank {
namespace {

using LaneSet = uint64_t;

bool has(LaneSet lanes, size_t lane) { return lanes >> lane & 1; }

struct State {
  std::vector<uint32_t> next;  // Each lane's first unused word.
  LaneSet matched;             // The lanes whose word before that is the path's last.
  LmState context;
};

struct Step {
  State state;
  LaneSet bigrams = 0;
  double log_prob = 0;
};

class Memt {
 public:
  Memt(const std::vector<std::string>& inputs, Span<double> weights, const NgramModel* model)
      : lanes_(inputs), inputs_(inputs.size()), model_(model), weights_(weights) {
    support_.resize(2 * lanes_.size());
    for (size_t at = 0; at < 2 * inputs_; ++at) {
      support_[2 * lanes_.lane_of_text(at / 2) + at % 2] += weights[at];
    }
    for (const std::string_view word : lanes_.words()) {
      hashes_.push_back(hash_text(word));
      if (model) ids_.push_back(word.empty() ? kSentenceEnd : model->id(word));
    }
  }

  std::vector<MemtPath> best(size_t k, size_t beam) {
    search(beam);
    DistinctPaths paths;
    paths.reset(graph_,
                [&](uint64_t hash, uint32_t word) { return extend_hash(hash, hashes_[word]); });
    std::vector<MemtPath> found;
    std::vector<uint32_t> words;
    for (double score; found.size() < k && paths.find(found.size(), words, score);) {
      found.push_back(replay(words, score));
    }
    return found;
  }

 private:
  State start() const {
    return {lanes_.firsts(), ~LaneSet{0}, model_ ? model_->sentence_start() : kNoContext};
  }

  void take(const State& from, uint32_t word, Step& step) const {
    step.state.next = from.next;
    step.state.matched = step.bigrams = 0;
    for (size_t lane = 0; lane < lanes_.size(); ++lane) {
      const uint32_t link = lanes_.link(word, lane);
      if (link == kNone || link < from.next[lane]) continue;
      step.state.next[lane] = link + 1;
      if (hashes_[link] != hashes_[word]) continue;
      step.state.matched |= LaneSet{1} << lane;
      if (link == from.next[lane]) step.bigrams |= from.matched & LaneSet{1} << lane;
    }
    step.state.context = from.context;
    if (model_) step.log_prob = kLn10 * model_->advance(step.state.context, ids_[word]);
  }

  double score(const Step& step) const {
    double total = weights_[2 * inputs_] + weights_[2 * inputs_ + 1] * step.log_prob;
    for (size_t lane = 0; lane < lanes_.size(); ++lane) {
      if (has(step.state.matched, lane)) total += support_[2 * lane];
      if (has(step.bigrams, lane)) total += support_[2 * lane + 1];
    }
    return total;
  }

  // Every step uses a word, so the stacks are filled and expanded in order.
  void search(size_t beam) {
    node_of(start());
    graph_.nodes[0].score = 0;
    for (; !stacks_.empty(); stacks_.erase(stacks_.begin())) {
      check_interrupt();
      std::vector<uint32_t>& stack = stacks_.begin()->second;
      std::stable_sort(stack.begin(), stack.end(), [&](uint32_t a, uint32_t b) {
        return graph_.nodes[a].score > graph_.nodes[b].score;
      });
      for (size_t rank = 0; rank < stack.size(); ++rank) {
        const State state = std::move(states_[stack[rank]]);
        if (beam == 0 || rank < beam) expand(stack[rank], state);
      }
    }
    graph_.nodes.push_back({-HUGE_VAL, kNone, 0});
    for (const auto& [from, gain] : endings_) {
      add_edge(from, kNone, gain, static_cast<uint32_t>(graph_.nodes.size() - 1));
    }
  }

  void expand(uint32_t node, const State& state) {
    Step step;
    for (const uint32_t word : state.next) {
      take(state, word, step);
      if (lanes_.words()[word].empty()) {
        endings_.emplace_back(node, score(step));
      } else {
        add_edge(node, word, score(step), node_of(step.state));
      }
    }
  }

  uint32_t node_of(const State& state) {
    uint64_t key = extend_hash(state.matched, state.context), used = 0;
    for (const uint32_t word : state.next) {
      key = extend_hash(key, word);
      used += word;
    }
    const auto [node, added] = recombined_.insert(key);
    if (added) {
      graph_.nodes.push_back({-HUGE_VAL, kNone, state.context});
      states_.push_back(state);
      stacks_[used].push_back(node);
    }
    return node;
  }

  void add_edge(uint32_t from, uint32_t word, double gain, uint32_t to) {
    SearchGraph::Node& node = graph_.nodes[to];
    if (node.last_edge != kNone) {  // Lanes that agree mostly lead to the same state.
      const SearchGraph::Edge& last = graph_.edges[node.last_edge];
      if (last.from == from && last.score == gain &&
          (word == kNone || hashes_[last.arc] == hashes_[word])) {
        return;
      }
    }
    node.score = std::max(node.score, graph_.nodes[from].score + gain);
    graph_.edges.push_back({gain, from, word, node.last_edge});
    node.last_edge = static_cast<uint32_t>(graph_.edges.size() - 1);
  }

  MemtPath replay(std::vector<uint32_t> words, double total) const {
    Tokens tokens;
    for (const uint32_t word : words) tokens.push_back(lanes_.words()[word]);
    words.push_back(static_cast<uint32_t>(lanes_.words().size() - 1));
    std::vector<double> features(weights_.size());
    State state = start();
    Step step;
    for (const uint32_t word : words) {
      take(state, word, step);
      for (size_t input = 0; input < inputs_; ++input) {
        features[2 * input] += has(step.state.matched, lanes_.lane_of_text(input));
        features[2 * input + 1] += has(step.bigrams, lanes_.lane_of_text(input));
      }
      features[2 * inputs_] += 1;
      features[2 * inputs_ + 1] += step.log_prob;
      std::swap(state, step.state);
    }
    return {join_tokens(tokens, 0, tokens.size()), total, std::move(features)};
  }

  const Lanes lanes_;
  const size_t inputs_;
  const NgramModel* model_;
  Span<double> weights_;
  std::vector<double> support_;  // The weights of each lane's unigrams and bigrams.
  std::vector<uint64_t> hashes_;
  std::vector<WordId> ids_;

  SearchGraph graph_;
  std::vector<State> states_;  // Of each node, until its stack is expanded.
  KeyIndex recombined_;
  std::map<uint64_t, std::vector<uint32_t>> stacks_;
  std::vector<std::pair<uint32_t, double>> endings_;
};

}  // namespace

std::vector<MemtPath> search_memt(const std::vector<std::string>& inputs, Span<double> weights,
                                  const NgramModel* model, size_t k, size_t beam) {
  if (inputs.empty() || inputs.size() > kMaxMemtInputs) {
    throw FormatError("MEMT combines from 1 to " + std::to_string(kMaxMemtInputs) +
                      " sentences, but was given " + std::to_string(inputs.size()));
  }
  const auto is_sane = [](double weight) { return std::abs(weight) < 1e100; };
  if (weights.size() != 2 * inputs.size() + 2 ||
      !std::all_of(weights.begin(), weights.end(), is_sane)) {
    throw FormatError("MEMT needs two finite weights for each input, and two more");
  }
  return Memt(inputs, weights, model).best(k, beam);
}

}  // namespace rerank
