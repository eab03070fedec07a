// A neural joint model (Devlin et al. 2014) with one hidden layer. It predicts each step of a path
// from the last four words written and the nine source words around the step. It was trained to
// need no normalising, so a query reads one row of the output layer.
#pragma once

#include <string>
#include <vector>

#include "decoder/lattice.h"

namespace rerank {

// The model's numbers for words and for steps.
class JointSymbols {
 public:
  static constexpr size_t kHistory = 4, kWindow = 9;
  static constexpr uint32_t kBoundary = 0, kUnknown = 1;  // Words; the listed ones follow.

  // `edits` are as `edit_names` gives them. Those not listed count by their operation alone.
  JointSymbols(const std::vector<std::string>& words, const std::vector<std::string>& edits);

  // Each word that is inserted, after a +, or substituted for another, after a >.
  static std::vector<std::string> edit_names(std::string_view source, std::string_view target);

  size_t words() const { return words_.size(); }
  size_t outputs() const { return edits_.size(); }
  uint32_t word(std::string_view spelling) const;
  uint32_t output(const Lattice& lattice, const Step& step) const;

  // Appends a row for each step and for the end: the history, the window and the output.
  void add_examples(std::string_view source, std::string_view target,
                    std::vector<uint16_t>& rows) const;

 private:
  VocabularyBuilder words_{2}, edits_{4};
};

class JointModel {
 public:
  // The last words' numbers, the newest lowest. A sentence starts with 0.
  using History = uint64_t;

  struct Layers {
    std::vector<float> embeddings;  // By side, target first; then by word.
    std::vector<float> hidden;      // By input position, dimension and unit.
    std::vector<float> hidden_bias;
    std::vector<float> output;  // By output and unit.
    std::vector<float> output_bias;
  };

  JointModel(JointSymbols symbols, Layers layers);

  // What stays the same for all the paths through a lattice.
  struct Sentence {
    struct Query {
      uint32_t at, output, word;
    };
    std::vector<Query> steps;    // And then the end.
    std::vector<float> windows;  // The hidden layer's input from the source, at each position.
  };
  void prepare(const Lattice& lattice, Sentence& sentence) const;

  // The natural log probability of a step, or with kNone, of the end.
  float advance(const Sentence& sentence, uint32_t step, History& history) const;

 private:
  void project(size_t position, uint32_t word, float* units) const;

  JointSymbols symbols_;
  Layers layers_;
  size_t units_, dimensions_;
  std::vector<float> history_;  // The hidden layer's input from each word at each position.
};

}  // namespace rerank
