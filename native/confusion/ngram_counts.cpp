#include "confusion/ngram_counts.h"

#include "confusion/site_features.h"
#include "core/fields.h"

namespace rerank {

ContextCounts read_ngram_counts(std::string_view block, size_t first_line,
                                const std::unordered_map<uint32_t, uint8_t>& choices, bool gaps) {
  ContextCounts found;
  std::vector<std::string_view> fields;
  std::vector<uint32_t> words;
  size_t number = first_line - 1;
  for_each_line(block, [&](std::string_view line) {
    ++number;
    split_fields(line, fields);
    if (fields.empty()) return;
    const auto count = parse_number<double>(fields.back());
    if (fields.size() < 2 || !count || !(*count >= 0 && *count < 1e30)) {
      fail_at_line(number, "expected words and then their count", line);
    }
    words.clear();
    for (size_t at = 0; at + 1 < fields.size(); ++at) {
      const bool edge = is_any(fields[at], "<S>", "</S>", "<s>", "</s>");
      words.push_back(edge ? 0 : Spelling(fields[at]).word);
    }
    const Span all(words);
    for (uint8_t shape = 0; shape < kNgramShapes.size(); ++shape) {
      const auto [before, after] = kNgramShapes[shape];
      const auto add = [&](uint8_t choice) {
        const size_t left = kNgramShapes[shape].first, right = kNgramShapes[shape].second;
        found.keys.push_back(
            ngram_key(all.slice(0, left), all.slice(all.size() - right, all.size())));
        found.shapes.push_back(shape);
        found.choices.push_back(choice);
        found.counts.push_back(static_cast<float>(*count));
      };
      if (words.size() == before + 1 + after) {
        if (const auto chosen = choices.find(words[before]); chosen != choices.end())
          add(chosen->second);
      } else if (gaps && before && after && words.size() == before + after) {
        if (!choices.count(words[before - 1]) && !choices.count(words[before])) add(0);
      }
    }
  });
  return found;
}

}  // namespace rerank
