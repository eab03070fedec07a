// What the bindings share. Nothing else includes Python's headers.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "core/image.h"

namespace rerank {

namespace nb = nanobind;
using namespace nb::literals;

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

template <class T, size_t Dimensions = 1>
using ArrayIn = nb::ndarray<const T, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;

template <class T>
using ArrayOut = nb::ndarray<nb::numpy, T>;

template <class T, class... Layout>
Span<T> span_of(const nb::ndarray<const T, Layout...>& array) {
  return {array.data(), array.size()};
}

// Hands a vector to numpy without copying it; as a matrix if `columns` is given.
template <class T, class Allocator>
ArrayOut<T> to_numpy(std::vector<T, Allocator> values, size_t columns = 0) {
  using Vector = std::vector<T, Allocator>;
  auto* kept = new Vector(std::move(values));
  nb::capsule owner(kept, [](void* p) noexcept { delete static_cast<Vector*>(p); });
  if (columns == 0) return ArrayOut<T>(kept->data(), {kept->size()}, owner);
  return ArrayOut<T>(kept->data(), {kept->size() / columns, columns}, owner);
}

// Any Python buffer, such as an mmap, kept alive for as long as the image is.
inline Image image_of(const ArrayIn<uint8_t>& buffer) {
  return {span_of(buffer), std::make_shared<ArrayIn<uint8_t>>(buffer)};
}

// The `__init__` of a class that is made from an image.
template <class Model>
void open_image(Model* self, const ArrayIn<uint8_t>& image) {
  new (self) Model(image_of(image));
}

// An instance of the named tuple `type`, without the cost of its constructor.
inline nb::object named_tuple(nb::handle type, std::initializer_list<nb::handle> fields) {
  static const auto make = reinterpret_cast<newfunc>(PyType_GetSlot(&PyTuple_Type, Py_tp_new));
  auto* kind = reinterpret_cast<PyTypeObject*>(type.ptr());
  if (!PyType_Check(type.ptr()) || !PyType_IsSubtype(kind, &PyTuple_Type)) throw nb::type_error();
  const nb::object items = nb::steal(PyTuple_New(static_cast<Py_ssize_t>(fields.size())));
  if (!items.is_valid()) throw nb::python_error();
  Py_ssize_t at = 0;
  for (const nb::handle field : fields) PyTuple_SetItem(items.ptr(), at++, field.inc_ref().ptr());
  nb::object made = nb::steal(make(kind, nb::make_tuple(items).ptr(), nullptr));
  if (!made.is_valid()) throw nb::python_error();
  return made;
}

template <class Work>
auto without_gil(Work work) {
  nb::gil_scoped_release released;
  return work();
}

// As proposals. `kinds` has the named tuples of an edit and of a proposal, and then their list.
struct PooledEdit;
nb::list pool_to_python(const std::vector<PooledEdit>& pool, const nb::tuple& kinds);

void bind_text(nb::module_& module);
void bind_nbest(nb::module_& module);
void bind_metrics(nb::module_& module);
void bind_lm(nb::module_& module);
void bind_learners(nb::module_& module);
void bind_suggest(nb::module_& module);
void bind_decoder(nb::module_& module);
void bind_confusion(nb::module_& module);
void bind_features(nb::module_& module);
void bind_combine(nb::module_& module);

}  // namespace rerank
