#include "core/error.h"
#include "core/python.h"

NB_MODULE(_native, module) {
  const nanobind::object base = nanobind::module_::import_("rerank.errors").attr("InputError");
  nanobind::exception<rerank::FormatError>(module, "FormatError", base);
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
