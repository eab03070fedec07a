#pragma once

#include <string_view>

#include "text/retokenize.h"

namespace rerank {

// Lets through the many hypotheses that are fit for use as they are.
class Screen {
 public:
  // The source must outlive it. Without `debris`, what a model may have added is not looked for.
  Screen(std::string_view source, bool debris);

  // False if it is empty, long or drifted, or could hold a subword mark, an escape or other debris.
  bool passes(std::string_view hypothesis);

 private:
  std::string_view source_;
  bool debris_;
  Retokenizer retokenizer_;
};

}  // namespace rerank
