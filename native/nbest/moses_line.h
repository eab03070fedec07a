// One line of a Moses or Marian n-best list:
//
//   id ||| text [||| alignment] [||| word scores] ||| features ||| total [||| other fields]
//
// Marian escapes nothing, so the text may hold three bars too. The line is read from the right.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace rerank {

// A name and how many of the values it has. Numbers before any name have an empty one.
struct FeatureGroup {
  std::string_view name;
  uint32_t size;

  bool operator==(const FeatureGroup& other) const {
    return name == other.name && size == other.size;
  }
};

// Views into the line. Reusing one saves allocations.
class MosesLine {
 public:
  // Whether the line has this form.
  bool parse(std::string_view line);

  uint32_t id = 0;
  std::string_view text;
  std::optional<double> score;
  std::vector<FeatureGroup> groups;
  std::vector<double> values;

 private:
  bool parse_features(std::string_view field);
  std::string_view without_marian_fields(std::string_view rest);
};

}  // namespace rerank
