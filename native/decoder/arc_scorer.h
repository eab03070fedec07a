#pragma once

#include <memory>
#include <vector>

#include "decoder/arc_features.h"
#include "decoder/models/phrase_classifier.h"
#include "decoder/models/phrase_table.h"
#include "decoder/models/sparse_features.h"
#include "suggest/suggester.h"

namespace rerank {

// Where arcs come from, and what scores them. Their features come in this order.
struct ArcParts {
  std::shared_ptr<const PhraseTable> table;
  std::vector<std::shared_ptr<const Suggester>> suggesters;
  std::vector<const ArcFeature*> features;
  std::shared_ptr<const PhraseClassifier> classifier;  // May be null. It scores the table's arcs.
  std::shared_ptr<const SparseFeatures> sparse;        // May be null. Each set is one feature.

  size_t width() const;
};

// The parts with their weights, and the columns that each has in an arc's row of features.
struct ArcScorer : ArcParts {
  ArcScorer(ArcParts parts, Span<double> own_weights);

  // Writes the arc's own `features` into a row of zeros.
  void add_features(const Lattice& lattice, const Arc& arc, float* row) const;
  // Of those, and of the values from its table or suggester, which start at `column`.
  double score(const Lattice& lattice, const Arc& arc, size_t column, Span<float> values) const;

  std::vector<double> weights;
  std::vector<size_t> suggester_columns;  // Where those of each start, and then end.
  size_t classifier_column, sparse_column;
};

}  // namespace rerank
