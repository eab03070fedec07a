"""Tags and dependency parses of tokenised text, from stanza or spaCy."""

from rerank.syntax.loading import find_parser, load_parser
from rerank.syntax.parse import Parse
from rerank.syntax.parser import Parser

__all__ = ["Parse", "Parser", "find_parser", "load_parser"]
