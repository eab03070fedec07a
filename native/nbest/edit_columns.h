#pragma once

#include <memory>
#include <stdexcept>
#include <vector>

#include "nbest/list_columns.h"
#include "text/edits.h"

namespace rerank {

// The distinct edits of some lists.
struct EditColumns {
  std::shared_ptr<const ListColumns> lists;  // Null, if no features are wanted.
  std::vector<std::vector<PooledEdit>> by_list;

  const ListColumns& words() const {
    if (!lists) throw std::invalid_argument("these edits were pooled without their words");
    return *lists;
  }

  // Calls `visit(source's words, edit)` for each.
  template <class Visit>
  void for_each(Visit visit) const {
    for (size_t list = 0; list < by_list.size(); ++list) {
      for (const PooledEdit& edit : by_list[list]) visit(words().source(list), edit);
    }
  }
};

}  // namespace rerank
