#include "decoder/models/operation_sequence.h"

namespace rerank {

void append_operation(const Lattice& lattice, const Step& step, std::string& text) {
  if (step.operation == Operation::kDelete) {
    text.append("-").append(lattice.spell(lattice.source[step.at]));
    return;
  }
  if (step.operation == Operation::kSubstitute) {
    const std::string_view before = lattice.spell(lattice.source[step.at]);
    text.append(std::to_string(before.size())).append(">").append(before);
  } else {
    text += step.operation == Operation::kKeep ? '=' : '+';
  }
  text.append(lattice.spell(step.word));
}

std::string operation_sequence(std::string_view source, std::string_view target) {
  Lattice lattice;
  const Arc& whole = lattice.reset_to_pair(source, target);
  std::string text;
  for (const uint32_t step : lattice.steps_of(whole)) {
    if (!text.empty()) text += ' ';
    append_operation(lattice, lattice.steps[step], text);
  }
  return text;
}

}  // namespace rerank
