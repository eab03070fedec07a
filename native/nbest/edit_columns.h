#pragma once

#include <memory>
#include <vector>

#include "nbest/list_columns.h"
#include "text/edits.h"

namespace rerank {

// The distinct edits of some lists.
struct EditColumns {
  std::shared_ptr<const ListColumns> lists;
  std::vector<std::vector<PooledEdit>> by_list;

  // Calls `visit(source's words, edit)` for each.
  template <class Visit>
  void for_each(Visit visit) const {
    for (size_t list = 0; list < by_list.size(); ++list) {
      for (const PooledEdit& edit : by_list[list]) visit(lists->source(list), edit);
    }
  }
};

}  // namespace rerank
