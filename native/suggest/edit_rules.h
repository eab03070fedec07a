// Rules, and a logistic model of where each is needed, from the words and classes around the place.
#pragma once

#include <memory>
#include <utility>

#include "lm/word_classes.h"
#include "suggest/rule_set.h"
#include "suggest/suggester.h"

namespace rerank {

class EditRules final : public Suggester {
 public:
  EditRules(Image image, std::shared_ptr<const WordList> words,
            std::shared_ptr<const WordClasses> classes)
      : EditRules(ImageReader(image.bytes, kKind), image, std::move(words), std::move(classes)) {}

  // The image of the rules that these pairs of a source and its correction teach.
  static Bytes train(const std::vector<std::pair<std::string, std::string>>& pairs,
                     const WordList& words, const WordClasses& classes);

  std::vector<std::string> columns() const override;
  void suggest(const Tokens& sentence, std::vector<Suggestion>& found) const override;

 private:
  static constexpr ImageKind kKind{"rerankER", 1, "set of edit rules"};

  EditRules(ImageReader reader, const Image& image, std::shared_ptr<const WordList> words,
            std::shared_ptr<const WordClasses> classes);

  Image image_;
  std::shared_ptr<const WordList> words_;
  std::shared_ptr<const WordClasses> classes_;
  RuleSet rules_;
  Span<float> priors_, weights_;
};

}  // namespace rerank
