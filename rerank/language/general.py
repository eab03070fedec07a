"""Any language can be tokenised by Unicode's classes of characters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from rerank.language.language import Language
from rerank.text.scripts import UNSPACED, find_all, is_segmented, pattern

_IN_WORDS = r"\p{L}\p{M}\p{N}\p{Cf}*_#@<>=\\|~^`{}"
"""This includes the signs of markup, which mark a token as one to leave alone."""
_JOINERS = r"[-'\u2019\u2010\u2011\u00b7\u05f3\u05f4]|\.(?=[a-z])|(?<=\d)[.,:/\u066b\u066c](?=\d)"


@dataclass(frozen=True)
class General(Language):
    """Each mark is a token, and so is each grapheme cluster of a script without spaces."""

    code: str = "und"
    unspaced: bool = True
    plain_quotes = False

    def split(self, text: str) -> Sequence[str]:
        return find_all(_token_pattern(self.unspaced), text)

    def of(self, text: str) -> Language:
        return replace(self, unspaced=False) if is_segmented(text) else self


@cache
def _token_pattern(by_cluster: bool) -> Any:
    letter = f"[[{_IN_WORDS}]--[{UNSPACED}]]" if by_cluster else f"[{_IN_WORDS}]"
    return pattern(
        rf"{letter}+(?:(?:{_JOINERS}){letter}+)*|\.{{2,}}|-{{2,}}|\u2026+|\u2014+"
        r"|(?![\s\x1c-\x1f])\X"
    )
