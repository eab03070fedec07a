#include "features/fluency.h"

#include "lm/walks.h"

namespace rerank {
namespace {

// The sources of some lists, as a model has read them to their ends.
class ReadSources {
 public:
  ReadSources(const NgramModel& model, const ListColumns& lists) {
    const Vocabulary words = lists.words();
    for (WordId word = 0; word < words.size(); ++word) ids.push_back(model.id(words.word(word)));
    for (size_t list = 0; list < lists.lists(); ++list) {
      for (const WordId word : lists.source(list)) words_.push_back(ids[word]);
      words_.push_back(kSentenceEnd);
      firsts_.push_back(words_.size());
    }
    log_probs_.resize(words_.size());
    states_.assign(words_.size() + lists.lists(), model.sentence_start());
    std::vector<Walk> walks;
    for (size_t list = 0; list < lists.lists(); ++list) {
      walks.push_back({model.sentence_start(),
                       this->words(list),
                       {},
                       nullptr,
                       &log_probs_[firsts_[list]],
                       &states_[firsts_[list] + list + 1]});
    }
    walk_together(model.automaton(), walks);
  }

  Span<WordId> words(size_t list) const {
    return Span(words_).slice(firsts_[list], firsts_[list + 1]);
  }
  const float* log_probs(size_t list) const { return &log_probs_[firsts_[list]]; }

  // Reads `written` in place of words [start, end), and goes on as far as that matters.
  Walk detour(size_t list, size_t start, size_t end, Span<WordId> written) const {
    const LmState* states = &states_[firsts_[list] + list];
    return {states[start], written, words(list).slice(end, words(list).size()), states + end};
  }

  std::vector<WordId> ids;  // The model's, by the lists' own.

 private:
  std::vector<WordId> words_;
  std::vector<size_t> firsts_{0};
  std::vector<float> log_probs_;
  std::vector<LmState> states_;  // Before each word, and after the last.
};

}  // namespace

std::vector<double> score_rows(const NgramModel& model, const ListColumns& lists) {
  const ReadSources sources(model, lists);
  size_t size = 0;
  for (size_t list = 0, at = 0; list < lists.lists(); ++list) {
    for (; at < lists.first_row(list + 1); ++at) size += lists.row(list, at).words.size() + 1;
  }
  std::vector<float> log_probs;
  std::vector<WordId> written;
  std::vector<Walk> walks;
  log_probs.reserve(size);  // Walks point into these two.
  written.reserve(size);
  walks.reserve(lists.rows());
  for (size_t list = 0, at = 0; list < lists.lists(); ++list) {
    const float* known = sources.log_probs(list);
    for (; at < lists.first_row(list + 1); ++at) {
      const auto [words, shared] = lists.row(list, at);
      const size_t first = written.size(), end = lists.source(list).size() - shared.tail;
      for (const WordId word : words.slice(shared.head, words.size() - shared.tail)) {
        written.push_back(sources.ids[word]);
      }
      walks.push_back(
          sources.detour(list, shared.head, end, Span(written).slice(first, written.size())));
      log_probs.insert(log_probs.end(), known, known + shared.head);
      walks.back().log_probs = log_probs.data() + log_probs.size();
      log_probs.resize(log_probs.size() + written.size() - first);
      log_probs.insert(log_probs.end(), known + end, known + end + shared.tail + 1);
    }
  }
  walk_together(model.automaton(), walks);
  std::vector<double> scores(log_probs.begin(), log_probs.end());
  for (double& score : scores) score *= kLn10;
  return scores;
}

std::vector<double> score_edits(const NgramModel& model, const EditColumns& edits) {
  const ListColumns& lists = edits.words();
  const ReadSources sources(model, lists);
  std::vector<WordId> written;
  std::vector<size_t> firsts{0};
  Tokens tokens;
  edits.for_each([&](Span<WordId>, const PooledEdit& edit) {
    split_tokens(edit.replacement, tokens);
    for (const std::string_view token : tokens) {
      const WordId known = lists.words().find(token);
      written.push_back(known == kNone ? model.id(token) : sources.ids[known]);
    }
    firsts.push_back(written.size());
  });

  // For each edit: the sentence; and each phrase with the word after it, and with the one before.
  constexpr size_t kWalks = 5;
  std::vector<Walk> walks;
  walks.reserve(kWalks * firsts.size());
  for (size_t list = 0, at = 0; list < lists.lists(); ++list) {
    const Span<WordId> all = sources.words(list);
    for (const PooledEdit& edit : edits.by_list[list]) {
      const size_t start = edit.start, end = edit.end;
      const Span<WordId> own = Span(written).slice(firsts[at], firsts[at + 1]);
      walks.push_back(sources.detour(list, start, end, own));
      for (const Span<WordId> phrase : {all.slice(start, end), own}) {
        walks.push_back({kNoContext, phrase, all.slice(end, end + (end + 1 < all.size()))});
        walks.push_back({kNoContext, all.slice(start - (start > 0), start), phrase});
      }
      ++at;
    }
  }
  walk_together(model.automaton(), walks);

  std::vector<double> scores, totals;
  scores.reserve(kFluencyColumns * firsts.size());
  const Walk* next = walks.data();
  for (size_t list = 0; list < lists.lists(); ++list) {
    totals.assign(1, 0);
    for (const float log_prob : Span(sources.log_probs(list), sources.words(list).size())) {
      totals.push_back(totals.back() + log_prob);
    }
    for (const PooledEdit& edit : edits.by_list[list]) {
      const double rest = totals.back() - totals[edit.end + next->read - next->words.size()];
      double row[kFluencyColumns] = {totals.back(), totals[edit.start] + next->total + rest};
      for (size_t version = 0; version < 2; ++version) {
        const Walk &followed = next[1 + 2 * version], &preceded = next[2 + 2 * version];
        row[2 + version] = followed.total - (followed.more_words.empty() ? 0 : followed.last);
        row[4 + version] = preceded.total;
        row[6 + version] = followed.total;
      }
      for (const double value : row) scores.push_back(value * kLn10);
      next += kWalks;
    }
  }
  return scores;
}

}  // namespace rerank
