#include "decoder/arc_scorer.h"

namespace rerank {

size_t ArcParts::width() const {
  size_t total = table->width() + (classifier ? 1 : 0) + (sparse ? sparse->sets() : 0);
  for (const auto& suggester : suggesters) total += suggester->columns().size();
  for (const ArcFeature* feature : features) total += feature->columns.size();
  return total;
}

ArcScorer::ArcScorer(ArcParts parts, Span<double> own_weights)
    : ArcParts(std::move(parts)),
      weights(own_weights.begin(), own_weights.end()),
      suggester_columns{table->width()} {
  for (const auto& suggester : suggesters) {
    suggester_columns.push_back(suggester_columns.back() + suggester->columns().size());
  }
  sparse_column = weights.size() - (sparse ? sparse->sets() : 0);
  classifier_column = sparse_column - (classifier ? 1 : 0);
}

void ArcScorer::add_features(const Lattice& lattice, const Arc& arc, float* row) const {
  row += suggester_columns.back();
  for (const ArcFeature* feature : features) {
    feature->compute(lattice, arc, row);
    row += feature->columns.size();
  }
}

double ArcScorer::score(const Lattice& lattice, const Arc& arc, size_t column,
                        Span<float> values) const {
  double given = 0, own = 0;
  for (const float value : values) given += value * weights[column++];
  column = suggester_columns.back();
  for (const ArcFeature* feature : features) {
    float found[ArcFeature::kMostColumns] = {};
    feature->compute(lattice, arc, found);
    for (size_t at = 0; at < feature->columns.size(); ++at) own += found[at] * weights[column++];
  }
  return given + own;
}

}  // namespace rerank
