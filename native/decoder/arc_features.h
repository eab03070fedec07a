// Features that depend only on an arc's own source and target words.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "decoder/lattice.h"

namespace rerank {

struct ArcWords {
  Span<WordId> source, target;
  const Lattice& lattice;  // For their spelling.
};

struct ArcFeature {
  std::string_view name;
  std::vector<std::string> columns;
  // Writes one value for each column.
  void (*compute)(const ArcWords& arc, float* values);
};

// Throws FormatError if there is none of this name.
const ArcFeature& find_arc_feature(std::string_view name);

}  // namespace rerank
