// Features that depend only on an arc's own source and target words.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "decoder/lattice.h"

namespace rerank {

struct ArcFeature {
  static constexpr size_t kMostColumns = 3;

  std::string_view name;
  std::vector<std::string> columns;
  // Adds to one value for each column, each of which starts at 0.
  void (*compute)(const Lattice& lattice, const Arc& arc, float* values);
};

// Throws FormatError if there is none of this name.
const ArcFeature& find_arc_feature(std::string_view name);

}  // namespace rerank
