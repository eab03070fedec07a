#pragma once

#include <string_view>
#include <vector>

#include "text/tokens.h"

namespace rerank {

// A piece of text that no tokeniser splits: a punctuation mark, or the word between two. However a
// sentence is tokenised, it has the same atoms. "don't" has do, n, ' and t; "cannot" has two.
struct Atom {
  std::string_view text;
  std::string_view plain;  // The text, but with one spelling for each kind of quotation mark.
  bool mark;
  bool glued;  // No space comes before it.
};

using Atoms = std::vector<Atom>;

// Appends the atoms of a token, which must outlive them. `cut_n` says that "'t" comes next.
void split_atoms(std::string_view token, Atoms& atoms, bool cut_n = false);
Atoms split_atoms(const Tokens& tokens);

}  // namespace rerank
