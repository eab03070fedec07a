#include "decoder/models/sparse_features.h"

#include <algorithm>
#include <array>

#include "core/portable.h"

namespace rerank {
namespace {

constexpr std::string_view kNames[] = {"E0", "E1", "E0C10", "E1C11", "E0C11", "E0C21"};
constexpr size_t kWidestContext = 2;

// A word as itself and as its class. Both are 0 for no word.
using Factors = std::array<uint64_t, 2>;

}  // namespace

SparseFeatures::SparseFeatures(const std::vector<std::string>& names,
                               std::shared_ptr<const WordClasses> classes,
                               std::vector<float> weights)
    : classes_(std::move(classes)), weights_(std::move(weights)) {
  for (const std::string& name : names) {
    if (std::find(std::begin(kNames), std::end(kNames), name) == std::end(kNames)) {
      throw FormatError("the decoder has no feature named " + name);
    }
    const auto digit = [&](size_t at) -> size_t { return at < name.size() ? name[at] - '0' : 0; };
    const Set set{hash_text(name), digit(1), digit(3), digit(4)};
    if (!classes_ && set.edit_factor + set.context_factor > 0) {
      throw FormatError("the feature " + name + " needs word classes");
    }
    sets_.push_back(set);
  }
  if (weights_.size() != sets_.size() * kSetSize) {
    throw FormatError("the sparse features have the wrong number of weights");
  }
}

void SparseFeatures::fire(const Lattice& lattice, Fired& fired) const {
  const auto factors = [&](WordId word) -> Factors {
    if (word == kNone) return {};
    Factors& known = fired.factors[word];
    if (known[0] != 0) return known;
    const std::string_view spelling = lattice.spell(word);
    return known = {hash_text(spelling), classes_ ? classes_->class_of(spelling) + 1u : 0u};
  };
  fired.factors.resize(lattice.vocabulary_size());
  std::vector<Factors> padded(kWidestContext);
  for (const WordId word : lattice.source) padded.push_back(factors(word));
  padded.resize(padded.size() + kWidestContext);

  fired.first_step = lattice.source.size();
  fired.per_step = 0;
  for (const Set& set : sets_) fired.per_step += set.features();
  fired.indices.resize((lattice.steps.size() - fired.first_step) * fired.per_step);
  uint32_t* index = fired.indices.data();
  for (const Step& step : Span(lattice.steps).slice(fired.first_step, lattice.steps.size())) {
    const bool inserts = step.operation == Operation::kInsert;
    const Factors* here = &padded[kWidestContext + step.at];
    const Factors before = inserts ? Factors{} : *here, after = factors(step.word);
    uint32_t first = 0;
    for (const Set& set : sets_) {
      uint64_t with_left =
          extend_hash(extend_hash(set.seed, before[set.edit_factor]), after[set.edit_factor]);
      for (size_t left = 0; left <= set.context; ++left) {
        if (left > 0) with_left = extend_hash(with_left, (*(here - left))[set.context_factor]);
        uint64_t hash = scramble(~with_left);  // So that left and right contexts differ.
        for (size_t right = 0; right <= set.context; ++right) {
          if (right > 0) hash = extend_hash(hash, here[right - inserts][set.context_factor]);
          *index++ = first + static_cast<uint32_t>(hash % kSetSize);
        }
      }
      first += kSetSize;
    }
  }
}

void SparseFeatures::weigh(const Fired& fired, std::vector<float>& values) const {
  values.assign(fired.first_step * sets_.size(), 0);
  for (const uint32_t index : fired.indices) fetch_early(&weights_[index]);
  for (auto index = fired.indices.begin(); index != fired.indices.end();) {
    for (const Set& set : sets_) {
      float total = 0;
      for (size_t left = set.features(); left > 0; --left) total += weights_[*index++];
      values.push_back(total);
    }
  }
}

}  // namespace rerank
