#pragma once

#include <memory>

#include "core/memo.h"
#include "suggest/error_model.h"
#include "suggest/suggester.h"
#include "suggest/word_list.h"

namespace rerank {

// Respells and splits words that are rare or unknown, and joins two words into one. It leaves alone
// what is not all letters, and a capitalised word inside a sentence, which may be a name.
class Speller final : public Suggester {
 public:
  Speller(std::shared_ptr<const WordList> words, std::shared_ptr<const ErrorModel> errors)
      : words_(std::move(words)), errors_(std::move(errors)) {}

  std::vector<std::string> columns() const override;
  void suggest(const Tokens& sentence, std::vector<Suggestion>& found) const override;

 private:
  struct Word;

  void respell(const Word& word, std::vector<Suggestion>& found) const;
  void split(const Word& word, std::vector<Suggestion>& found) const;
  void join(const Tokens& sentence, uint32_t at, std::vector<Suggestion>& found) const;

  std::shared_ptr<const WordList> words_;
  std::shared_ptr<const ErrorModel> errors_;
  Memo<std::vector<Suggestion>> mendings_;  // Of rare words, wherever they stand.
};

}  // namespace rerank
