#include <algorithm>
#include <functional>

#include "core/hash.h"
#include "core/python.h"
#include "learners/confidence_weighted.h"
#include "learners/encoding.h"
#include "learners/forest.h"
#include "learners/indicators.h"
#include "learners/line_search.h"
#include "learners/mira.h"
#include "learners/perceptron.h"

namespace rerank {
namespace {

template <class T>
bool all_below(Span<T> indices, size_t limit) {
  return std::all_of(indices.begin(), indices.end(),
                     [&](T index) { return static_cast<size_t>(index) < limit; });
}

bool marks_rows(Span<int64_t> offsets, size_t rows) {
  return all_below(offsets, rows + 1) &&
         std::adjacent_find(offsets.begin(), offsets.end(), std::greater_equal<>()) ==
             offsets.end();
}

auto sweep(const ArrayIn<float, 2>& features, const ArrayIn<double, 2>& statistics,
           const ArrayIn<int64_t>& offsets, const ArrayIn<double>& weights,
           const ArrayIn<double>& direction) {
  const Pool pool{span_of(features), span_of(statistics), span_of(offsets), features.shape(1),
                  statistics.shape(1)};
  if (weights.size() != pool.dimensions || direction.size() != pool.dimensions ||
      statistics.shape(0) != features.shape(0) || !marks_rows(pool.offsets, features.shape(0))) {
    throw std::invalid_argument("the pool's arrays do not fit together");
  }
  LineSweep result =
      without_gil([&] { return sweep_line(pool, span_of(weights), span_of(direction)); });
  return std::make_pair(to_numpy(std::move(result.breakpoints)),
                        to_numpy(std::move(result.totals), pool.width));
}

auto mira_epoch(const ArrayIn<float, 2>& dense, const ArrayIn<int64_t>& first_sparse,
                const ArrayIn<int32_t>& columns, const ArrayIn<float>& values,
                const ArrayIn<double>& gains, const ArrayIn<int64_t>& offsets,
                const ArrayIn<int64_t>& order, double limit, const ArrayIn<double>& start) {
  const MiraPool pool{span_of(dense),  dense.shape(1), span_of(first_sparse), span_of(columns),
                      span_of(values), span_of(gains), span_of(offsets)};
  const size_t rows = dense.shape(0);
  if (gains.size() != rows || first_sparse.size() != rows + 1 || values.size() != columns.size() ||
      start.size() < pool.dimensions || offsets.size() == 0 || !marks_rows(pool.offsets, rows) ||
      !all_below(pool.first_sparse, columns.size() + 1) ||
      !all_below(pool.sparse_columns, start.size() - pool.dimensions) ||
      !all_below(span_of(order), offsets.size() - 1)) {
    throw std::invalid_argument("the pool's arrays do not fit together");
  }
  std::vector<double> weights(start.data(), start.data() + start.size());
  auto mean = without_gil([&] { return run_mira_epoch(pool, span_of(order), limit, weights); });
  return std::make_pair(to_numpy(std::move(weights)), to_numpy(std::move(mean)));
}

auto sum_by_row(const ArrayIn<uint32_t>& columns, const ArrayIn<int64_t>& firsts, size_t width,
                const ArrayIn<double>& weights) {
  if (firsts.size() == 0 || weights.size() != width) {
    throw std::invalid_argument("the weights do not fit the rows");
  }
  const Indicators rows{span_of(columns), span_of(firsts), width};
  return to_numpy(without_gil([&] { return rows.by_row(span_of(weights)); }));
}

auto sum_by_column(const ArrayIn<uint32_t>& columns, const ArrayIn<int64_t>& firsts, size_t width,
                   const ArrayIn<double>& amounts) {
  if (firsts.size() != amounts.size() + 1) {
    throw std::invalid_argument("the amounts do not fit the rows");
  }
  const Indicators rows{span_of(columns), span_of(firsts), width};
  return to_numpy(without_gil([&] { return rows.by_column(span_of(amounts)); }));
}

auto fit(const ArrayIn<int32_t, 2>& features, const ArrayIn<float, 2>& values,
         const ArrayIn<bool>& labels, const ArrayIn<int64_t>& order, size_t dimensions, double phi,
         double variance) {
  const Examples examples{span_of(features), span_of(values), span_of(labels), features.shape(1)};
  if (values.size() != features.size() || labels.size() != features.shape(0) ||
      !all_below(examples.features, dimensions) || !all_below(span_of(order), labels.size())) {
    throw std::invalid_argument("the examples' arrays do not fit together");
  }
  WeightBelief belief(dimensions, variance);
  without_gil([&] { update_belief(belief, examples, span_of(order), phi); });
  return std::make_tuple(to_numpy(std::move(belief.average)), to_numpy(std::move(belief.mean)),
                         to_numpy(std::move(belief.variance)));
}

using Numbers = std::vector<uint32_t>;
using Children = std::vector<int32_t>;
using TreeFields = std::tuple<Numbers, Numbers, std::vector<double>, Children, Children,
                              std::vector<double>, Numbers, Numbers>;

void make_forest(Forest* self, size_t features, const std::vector<TreeFields>& fields) {
  std::vector<Forest::Tree> trees;
  for (const TreeFields& own : fields) {
    trees.push_back(std::apply([](const auto&... each) { return Forest::Tree{each...}; }, own));
  }
  new (self) Forest(features, trees);
}

template <class T>
using AnyStride = nb::ndarray<const T, nb::ndim<1>, nb::device::cpu>;

using EncodingFields =
    std::tuple<ArrayIn<uint64_t>, ArrayIn<int64_t>, std::vector<std::vector<double>>,
               std::vector<AnyStride<uint64_t>>, std::vector<AnyStride<double>>, size_t>;

Encoding encoding_of(const ArrayIn<uint64_t>& categories, const ArrayIn<int64_t>& buckets,
                     const std::vector<std::vector<double>>& knots,
                     const std::vector<AnyStride<uint64_t>>& hashes,
                     const std::vector<AnyStride<double>>& numbers, size_t rows) {
  const auto columns = [&](const auto& arrays, auto& found) {
    for (const auto& array : arrays) {
      if (array.size() != rows) throw std::invalid_argument("the columns differ in length");
      found.push_back({array.data(), static_cast<ptrdiff_t>(array.stride(0))});
    }
  };
  Encoding encoding{span_of(categories), span_of(buckets), knots, {}, {}, rows};
  columns(hashes, encoding.hashes);
  columns(numbers, encoding.numbers);
  encoding.check();
  return encoding;
}

auto predict(const Forest& forest,
             const nb::ndarray<const float, nb::ndim<2>, nb::device::cpu>& rows) {
  if (rows.shape(1) != forest.features()) throw std::invalid_argument("the rows do not fit");
  const Forest::Rows view{rows.data(), rows.shape(0), static_cast<ptrdiff_t>(rows.stride(0)),
                          static_cast<ptrdiff_t>(rows.stride(1))};
  return to_numpy(without_gil([&] { return forest.predict(view); }));
}

auto hash_values(std::string_view name, const std::vector<std::string_view>& values) {
  const uint64_t seed = hash_text(name);
  std::vector<uint64_t> keys;
  keys.reserve(values.size());
  for (const std::string_view value : values) keys.push_back(hash_text(value, seed));
  return to_numpy(std::move(keys));
}

Span<uint32_t> row_of(const ArrayIn<uint32_t, 2>& features, size_t row) {
  return {features.data() + row * features.shape(1), features.shape(1)};
}

void learn(Perceptron& self, const ArrayIn<uint32_t, 2>& features, const ArrayIn<uint8_t>& labels,
           uint8_t group, float margin) {
  nb::gil_scoped_release released;
  for (size_t row = 0; row < features.shape(0); ++row) {
    if (row + 1 < features.shape(0)) self.prefetch(row_of(features, row + 1));
    const uint8_t label = span_of(labels).at(row),
                  first = label - label % std::max<uint8_t>(group, 1);
    self.learn(row_of(features, row), label, {first, static_cast<uint8_t>(first + group)}, margin);
  }
}

auto score_classes(const ArrayIn<int16_t>& weights, const ArrayIn<uint32_t, 2>& features,
                   size_t classes) {
  check_table(weights.size(), classes);
  std::vector<int32_t> scores(features.shape(0) * classes);
  for (size_t row = 0; row < features.shape(0); ++row) {
    add_scores(span_of(weights), row_of(features, row), classes, &scores[row * classes]);
  }
  return to_numpy(std::move(scores), classes);
}

}  // namespace

void bind_learners(nb::module_& module) {
  nb::class_<Perceptron>(module, "Perceptron")
      .def(nb::init<size_t, size_t>(), "size"_a, "classes"_a)
      .def("learn", learn, "features"_a, "labels"_a, "group"_a, "margin"_a)
      .def("averaged", [](const Perceptron& self) { return to_numpy(self.averaged()); });
  module.def("score_classes", score_classes, "weights"_a, "features"_a, "classes"_a);
  module.def("sweep_line", sweep, "features"_a, "statistics"_a, "offsets"_a, "weights"_a,
             "direction"_a);
  module.def("run_mira_epoch", mira_epoch, "dense"_a, "first_sparse"_a, "columns"_a, "values"_a,
             "gains"_a, "offsets"_a, "order"_a, "limit"_a, "start"_a);
  module.def("sum_by_row", sum_by_row, "columns"_a, "firsts"_a, "width"_a, "weights"_a);
  module.def("sum_by_column", sum_by_column, "columns"_a, "firsts"_a, "width"_a, "amounts"_a);
  module.def("fit_confidence_weighted", fit, "features"_a, "values"_a, "labels"_a, "order"_a,
             "dimensions"_a, "phi"_a, "variance"_a);
  nb::class_<Forest>(module, "Forest")
      .def("__init__", make_forest, "features"_a, "trees"_a)
      .def_prop_ro("features", &Forest::features)
      .def("predict", predict, "rows"_a);
  module.def(
      "encode_columns",
      [](const EncodingFields& fields) {
        const Encoding encoding = std::apply(encoding_of, fields);
        auto [dimensions, values] = without_gil([&] { return encoding.rows(); });
        return std::make_pair(to_numpy(std::move(dimensions), encoding.width()),
                              to_numpy(std::move(values), encoding.width()));
      },
      "fields"_a);
  module.def(
      "weigh_columns",
      [](const EncodingFields& fields, const ArrayIn<double>& weights) {
        const Encoding encoding = std::apply(encoding_of, fields);
        return to_numpy(without_gil([&] { return encoding.weigh(span_of(weights)); }));
      },
      "fields"_a, "weights"_a);
  module.def("hash_values", hash_values, "name"_a, "values"_a);
}

}  // namespace rerank
