#include "core/error.h"
#include "core/interrupt.h"
#include "core/python.h"

namespace {

// Only the main thread gets signals. It stops the others through `rerank.executor`.
void ask_python() {
  const nanobind::gil_scoped_acquire acquired;
  if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
  nanobind::module_::import_("rerank.executor").attr("check_cancelled")();
}

}  // namespace

NB_MODULE(_native, module) {
  // A cached model is still alive when the process ends, which nanobind would report as a leak.
  nanobind::set_leak_warnings(false);
  const nanobind::object base = nanobind::module_::import_("rerank.errors").attr("InputError");
  nanobind::exception<rerank::FormatError>(module, "FormatError", base);
  rerank::set_interrupt_source(ask_python);
  rerank::bind_text(module);
  rerank::bind_nbest(module);
  rerank::bind_metrics(module);
  rerank::bind_lm(module);
  rerank::bind_learners(module);
  rerank::bind_suggest(module);
  rerank::bind_decoder(module);
  rerank::bind_confusion(module);
  rerank::bind_features(module);
  rerank::bind_combine(module);
}
