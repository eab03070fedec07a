#include "decoder/training/word_alignment.h"

#include <algorithm>
#include <array>
#include <set>

#include "core/interrupt.h"
#include "core/parallel.h"
#include "decoder/training/alignment_model.h"
#include "text/alignment.h"

namespace rerank {
namespace {

// Copied words this near a change stay open, so that a word can move past up to twice as many.
constexpr size_t kContext = 2;

struct Stretch {
  size_t pair;
  uint16_t source_start, source_end, target_start, target_end;
};

Tokens spell(const std::vector<WordId>& ids, const Vocabulary& vocabulary) {
  Tokens tokens;
  for (const WordId id : ids) tokens.push_back(vocabulary.word(id));
  return tokens;
}

// Links the words that are surely copied, and adds the stretches between them.
void anchor(ParallelCorpus& corpus, size_t index, std::vector<Stretch>& stretches) {
  SentencePair& pair = corpus.pairs[index];
  const Vocabulary vocabulary = corpus.vocabulary.view();
  const auto operations =
      align_tokens(spell(pair.source, vocabulary), spell(pair.target, vocabulary));
  pair.links.clear();
  uint16_t i = 0, j = 0;
  bool open = false;
  for (size_t at = 0; at < operations.size(); ++at) {
    const bool sure =
        std::all_of(operations.begin() + (at - std::min(at, kContext)),
                    operations.begin() + std::min(at + kContext + 1, operations.size()),
                    [](Operation near) { return near == Operation::kKeep; });
    if (sure) pair.links.push_back({i, j});
    if (!sure && !open) stretches.push_back({index, i, i, j, j});
    open = !sure;
    i += operations[at] != Operation::kInsert;
    j += operations[at] != Operation::kDelete;
    if (open) std::tie(stretches.back().source_end, stretches.back().target_end) = std::tie(i, j);
  }
}

}  // namespace

std::vector<Link> symmetrise(const std::vector<int>& by_source, const std::vector<int>& by_target) {
  const auto n = static_cast<int>(by_source.size()), m = static_cast<int>(by_target.size());
  std::set<Link> links;
  std::vector<bool> source_linked(n), target_linked(m);
  const auto link = [&](int i, int j) {
    links.insert({static_cast<uint16_t>(i), static_cast<uint16_t>(j)});
    source_linked[i] = target_linked[j] = true;
  };
  for (int i = 0; i < n; ++i) {
    if (by_source[i] >= 0 && by_target[by_source[i]] == i) link(i, by_source[i]);
  }
  constexpr int kNeighbours[8][2] = {{-1, 0},  {0, -1}, {1, 0},  {0, 1},
                                     {-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
  for (size_t known = 0; known != links.size();) {
    known = links.size();
    for (const Link from : links) {
      for (const auto& [down, right] : kNeighbours) {
        const int i = from.source + down, j = from.target + right;
        if (i < 0 || i >= n || j < 0 || j >= m || (source_linked[i] && target_linked[j])) continue;
        if (by_source[i] == j || by_target[j] == i) link(i, j);
      }
    }
  }
  const auto link_if_free = [&](int i, int j) {
    if (i >= 0 && j >= 0 && !source_linked[i] && !target_linked[j]) link(i, j);
  };
  for (int i = 0; i < n; ++i) link_if_free(i, by_source[i]);
  for (int j = 0; j < m; ++j) link_if_free(by_target[j], j);
  return {links.begin(), links.end()};
}

void align_words(ParallelCorpus& corpus, size_t jobs) {
  std::vector<Stretch> stretches;
  std::vector<uint32_t> copies(corpus.vocabulary.size());
  for (size_t index = 0; index < corpus.pairs.size(); ++index) {
    check_interrupt();
    anchor(corpus, index, stretches);
    const SentencePair& pair = corpus.pairs[index];
    for (const Link link : pair.links) ++copies[pair.source[link.source]];
  }

  std::array<std::vector<Segment>, 2> segments;
  for (const Stretch& stretch : stretches) {
    const SentencePair& pair = corpus.pairs[stretch.pair];
    const auto source = Span(pair.source).slice(stretch.source_start, stretch.source_end);
    const auto target = Span(pair.target).slice(stretch.target_start, stretch.target_end);
    segments[0].push_back({target, source});
    segments[1].push_back({source, target});
  }
  std::array<std::vector<std::vector<int>>, 2> aligned;
  parallel_for(2, jobs, [&] {
    return [&](size_t way) {
      aligned[way] = align_one_way(segments[way], copies, corpus.vocabulary.view());
    };
  });

  for (size_t at = 0; at < stretches.size(); ++at) {
    check_interrupt();
    for (Link link : symmetrise(aligned[0][at], aligned[1][at])) {
      link.source += stretches[at].source_start;
      link.target += stretches[at].target_start;
      corpus.pairs[stretches[at].pair].links.push_back(link);
    }
  }
  for (SentencePair& pair : corpus.pairs) std::sort(pair.links.begin(), pair.links.end());
}

}  // namespace rerank
