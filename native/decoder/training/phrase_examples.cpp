#include "decoder/training/phrase_examples.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/interrupt.h"

namespace rerank {
namespace {

constexpr size_t kOptions = 12;
constexpr size_t kDirectProbability = 2;

// Whether `option` is what source tokens [start, end) became: their linked words, with any of the
// unlinked ones on either side.
bool became(const std::vector<Link>& links, Span<WordId> target, uint32_t start, uint32_t end,
            Span<WordId> option) {
  const auto own = [&](Link link) { return link.source >= start && link.source < end; };
  size_t low = target.size(), high = 0;
  for (const Link link : links) {
    if (!own(link)) continue;
    low = std::min<size_t>(low, link.target);
    high = std::max<size_t>(high, link.target + 1);
  }
  if (low >= high) return false;
  for (size_t first = high - std::min(high, option.size()); first <= low; ++first) {
    const size_t last = first + option.size();
    if (last > target.size() || !std::equal(option.begin(), option.end(), &target[first])) continue;
    const auto intrudes = [&](Link link) {
      return !own(link) && link.target >= first && link.target < last;
    };
    if (std::none_of(links.begin(), links.end(), intrudes)) return true;
  }
  return false;
}

void append_features(const char* start, const std::vector<uint32_t>& features, std::string& text) {
  text += start;
  for (const uint32_t feature : features) text.append(" ").append(std::to_string(feature));
  text += '\n';
}

}  // namespace

std::vector<uint32_t> PhraseExamples::likeliest(PhraseTable::Node node) const {
  const PhraseTable::Range all = table_.options(node);
  std::vector<uint32_t> options(all.size());
  std::iota(options.begin(), options.end(), all.first);
  const auto score = [&](uint32_t option) { return table_.scores(option).at(kDirectProbability); };
  const size_t kept = std::min(options.size(), kOptions);
  std::partial_sort(options.begin(), options.begin() + kept, options.end(), [&](auto a, auto b) {
    return std::tuple(score(b), a) < std::tuple(score(a), b);
  });
  options.resize(kept);
  return options;
}

std::vector<PhraseExamples::Example> PhraseExamples::find(uint32_t pair, Lattice& lattice) const {
  const SentencePair& sentences = corpus_.pairs.at(pair);
  const auto encode = [&](const std::vector<WordId>& ids) {
    Tokens words;
    for (const WordId id : ids) words.push_back(corpus_.vocabulary.view().word(id));
    return lattice.encode(words);
  };
  lattice.reset(table_.vocabulary());
  lattice.set_source(encode(sentences.source));
  const std::vector<WordId> target = encode(sentences.target);
  std::vector<Example> found;
  for (uint32_t start = 0; start < lattice.source.size(); ++start) {
    PhraseTable::Node node = PhraseTable::kRoot;
    for (uint32_t end = start + 1; end <= lattice.source.size(); ++end) {
      if ((node = table_.child(node, lattice.source[end - 1])) == kNone) break;
      if (table_.options(node).size() < 2) continue;
      Example example{lattice.arcs.size(), 0, kNone};
      size_t longest = 0;  // The longest takes in the insertions beside the phrase.
      for (const uint32_t option : likeliest(node)) {
        const Span<WordId> words = table_.target(option);
        if (words.size() > longest && became(sentences.links, target, start, end, words)) {
          longest = words.size();
          example.right_arc = lattice.arcs.size();
        }
        lattice.add_arc(start, end, words);
      }
      example.last_arc = lattice.arcs.size();
      if (longest > 0) found.push_back(example);
    }
  }
  return found;
}

std::string PhraseExamples::format(const std::vector<uint32_t>& pairs,
                                   const PhraseTemplates& templates, double copies) const {
  std::string text;
  Lattice lattice;
  std::vector<uint32_t> found;
  for (const uint32_t pair : pairs) {
    check_interrupt();
    const std::vector<Example> examples = find(pair, lattice);
    const PhraseFeatures features(templates, lattice);
    for (const auto [first, last, right] : examples) {
      const double chance = low_half(extend_hash(pair, first)) / 0x1p32;
      if (lattice.copies(lattice.arcs[right]) && chance >= copies) continue;
      // The namespace named 0, like the nameless one, leaves numbered features where they are.
      features.label_independent(lattice.arcs[first], found);
      append_features("shared |0", found, text);
      for (size_t arc = first; arc < last; ++arc) {
        features.label_dependent(lattice.arcs[arc], found);
        text += std::to_string(arc - first + 1);
        append_features(arc == right ? ":0 |" : ":1 |", found, text);
      }
      text += '\n';
    }
  }
  return text;
}

std::array<size_t, 5> PhraseExamples::judge(const std::vector<uint32_t>& pairs,
                                            const PhraseClassifier& classifier) const {
  size_t all = 0, accurate = 0, correct = 0, proposed = 0, gold = 0;
  Lattice lattice;
  for (const uint32_t pair : pairs) {
    check_interrupt();
    const std::vector<Example> examples = find(pair, lattice);
    const std::vector<float> scores = classifier.log_probs(lattice);
    for (const auto [first, last, right] : examples) {
      const size_t best = std::max_element(&scores[first], &scores[last - 1] + 1) - scores.data();
      const bool changes = !lattice.copies(lattice.arcs[best]);
      ++all;
      accurate += best == right;
      correct += changes && best == right;
      proposed += changes;
      gold += !lattice.copies(lattice.arcs[right]);
    }
  }
  return {all, accurate, correct, proposed, gold};
}

}  // namespace rerank
