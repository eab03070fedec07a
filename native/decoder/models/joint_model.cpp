#include "decoder/models/joint_model.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace rerank {
namespace {

constexpr size_t kHistory = JointSymbols::kHistory, kWindow = JointSymbols::kWindow;
constexpr size_t kWordBits = 16, kWords = 1 << kWordBits;
constexpr uint32_t kEnd = static_cast<uint32_t>(Operation::kKeep);  // It keeps the boundary.
constexpr size_t kLanes = 8;  // Partial sums, which a compiler can keep in vector registers.

uint32_t word_back(JointModel::History history, size_t back) {
  return (history >> back * kWordBits) % kWords;
}

std::string edit_name(const Lattice& lattice, const Step& step) {
  if (step.operation == Operation::kKeep || step.operation == Operation::kDelete) return {};
  return std::string(step.operation == Operation::kInsert ? "+" : ">")
      .append(lattice.spell(step.word));
}

// The source's words with half a window on either side, and one more for the end.
std::vector<uint32_t> padded_source(const JointSymbols& symbols, const Lattice& lattice) {
  std::vector<uint32_t> words(kWindow / 2, JointSymbols::kBoundary);
  for (const WordId word : lattice.source) words.push_back(symbols.word(lattice.spell(word)));
  words.resize(lattice.source.size() + kWindow, JointSymbols::kBoundary);
  return words;
}

}  // namespace

JointSymbols::JointSymbols(const std::vector<std::string>& words,
                           const std::vector<std::string>& edits) {
  for (const std::string& word : words) words_.add(word);
  for (const std::string& edit : edits) edits_.add(edit);
  if (std::max(words_.size(), edits_.size()) > kWords) {
    throw FormatError("the joint model has too many words");
  }
}

std::vector<std::string> JointSymbols::edit_names(std::string_view source,
                                                  std::string_view target) {
  Lattice lattice;
  std::vector<std::string> names;
  for (const uint32_t step : lattice.steps_of(lattice.reset_to_pair(source, target))) {
    if (names.emplace_back(edit_name(lattice, lattice.steps[step])).empty()) names.pop_back();
  }
  return names;
}

uint32_t JointSymbols::word(std::string_view spelling) const {
  const WordId found = words_.view().find(spelling);
  return found == kNone ? kUnknown : found;
}

uint32_t JointSymbols::output(const Lattice& lattice, const Step& step) const {
  const WordId found = edits_.view().find(edit_name(lattice, step));
  return found == kNone ? static_cast<uint32_t>(step.operation) : found;
}

void JointSymbols::add_examples(std::string_view source, std::string_view target,
                                std::vector<uint16_t>& rows) const {
  Lattice lattice;
  const Arc& whole = lattice.reset_to_pair(source, target);
  const std::vector<uint32_t> padded = padded_source(*this, lattice);
  JointModel::History history = 0;
  const auto add = [&](size_t at, uint32_t output) {
    for (size_t back = 0; back < kHistory; ++back) rows.push_back(word_back(history, back));
    rows.insert(rows.end(), &padded[at], &padded[at] + kWindow);
    rows.push_back(output);
  };
  for (const uint32_t index : lattice.steps_of(whole)) {
    const Step& step = lattice.steps[index];
    add(step.at, output(lattice, step));
    if (step.word != kNone) history = history << kWordBits | word(lattice.spell(step.word));
  }
  add(lattice.source.size(), kEnd);
}

JointModel::JointModel(JointSymbols symbols, Layers layers)
    : symbols_(std::move(symbols)),
      layers_(std::move(layers)),
      units_(layers_.hidden_bias.size()),
      dimensions_(layers_.embeddings.size() / (2 * symbols_.words())) {
  if (units_ == 0 || units_ % kLanes != 0 || dimensions_ == 0 ||
      layers_.embeddings.size() != 2 * symbols_.words() * dimensions_ ||
      layers_.hidden.size() != (kHistory + kWindow) * dimensions_ * units_ ||
      layers_.output.size() != symbols_.outputs() * units_ ||
      layers_.output_bias.size() != symbols_.outputs()) {
    throw FormatError("the joint model's layers do not fit each other");
  }
  history_.resize(kHistory * symbols_.words() * units_);
  for (size_t back = 0; back < kHistory; ++back) {
    for (uint32_t word = 0; word < symbols_.words(); ++word) {
      project(back, word, &history_[(back * symbols_.words() + word) * units_]);
    }
  }
}

void JointModel::project(size_t position, uint32_t word, float* units) const {
  const size_t row = (position < kHistory ? 0 : symbols_.words()) + word;
  for (size_t at = 0; at < dimensions_; ++at) {
    const float value = layers_.embeddings[row * dimensions_ + at];
    const float* weights = &layers_.hidden[(position * dimensions_ + at) * units_];
    for (size_t unit = 0; unit < units_; ++unit) units[unit] += value * weights[unit];
  }
}

void JointModel::prepare(const Lattice& lattice, Sentence& sentence) const {
  sentence.steps.clear();
  for (const Step& step : lattice.steps) {
    const uint32_t word = step.word == kNone ? kNone : symbols_.word(lattice.spell(step.word));
    sentence.steps.push_back({step.at, symbols_.output(lattice, step), word});
  }
  sentence.steps.push_back({static_cast<uint32_t>(lattice.source.size()), kEnd, kNone});
  const std::vector<uint32_t> padded = padded_source(symbols_, lattice);
  std::vector<float>& windows = sentence.windows;
  windows.clear();
  for (size_t at = 0; at <= lattice.source.size(); ++at) {
    windows.insert(windows.end(), layers_.hidden_bias.begin(), layers_.hidden_bias.end());
    for (size_t offset = 0; offset < kWindow; ++offset) {
      project(kHistory + offset, padded[at + offset], &windows[at * units_]);
    }
  }
}

float JointModel::advance(const Sentence& sentence, uint32_t step, History& history) const {
  const Sentence::Query& query = step == kNone ? sentence.steps.back() : sentence.steps[step];
  std::array<const float*, kHistory> words;
  for (size_t back = 0; back < kHistory; ++back) {
    words[back] = &history_[(back * symbols_.words() + word_back(history, back)) * units_];
  }
  const float* window = &sentence.windows[query.at * units_];
  const float* output = &layers_.output[query.output * units_];
  std::array<float, kLanes> sums{};
  for (size_t first = 0; first < units_; first += kLanes) {
    for (size_t lane = 0; lane < kLanes; ++lane) {
      float unit = window[first + lane];
      for (const float* word : words) unit += word[first + lane];
      sums[lane] += std::max(unit, 0.0f) * output[first + lane];
    }
  }
  if (query.word != kNone) history = history << kWordBits | query.word;
  return std::accumulate(sums.begin(), sums.end(), layers_.output_bias[query.output]);
}

}  // namespace rerank
