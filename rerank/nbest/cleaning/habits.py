"""What a file's hypotheses say whatever their source is, which is therefore no correction."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from rerank._native import may_have_debris

_LEAST_SOURCES, _LONGEST = 3, 30
_USUAL = 0.5
_MARKED = re.compile(r"[\n*<{`]")


class Habits(NamedTuple):
    opening: str = ""
    closing: str = ""
    stock: frozenset[str] = frozenset()
    """Whole answers."""
    quotes: bool = False
    """Whether they are often in quotes that their sources lack."""

    def without(self, source: str, text: str) -> str:
        if not source.startswith(self.opening):
            text = text.removeprefix(self.opening)
        return text if source.endswith(self.closing) else text.removesuffix(self.closing)


def find_habits(pairs: Sequence[tuple[str, str]]) -> Habits:
    """From some sources, each with a hypothesis."""
    odd = [
        (source, text)
        for source, text in pairs
        if source and (len(text) > len(source) + 4 or may_have_debris(source, text))
    ]
    if len(odd) < _LEAST_SOURCES:
        return Habits()
    from rerank.nbest.cleaning.likeness import likeness
    from rerank.nbest.cleaning.trimming import QUOTES

    answering = defaultdict(set)
    for source, text in odd:
        answering[text].add(source)
    stock = frozenset(
        text
        for text, sources in answering.items()
        if len(sources) >= _LEAST_SOURCES
        and sum(likeness(source[:1000], text[:1000]) < 50 for source in sources) >= _LEAST_SOURCES
    )
    odd = [(source, text) for source, text in odd if text not in stock]
    least = max(_USUAL * len({source for source, _ in pairs}), _LEAST_SOURCES + 1)
    quoted = sum(text[0] in QUOTES and source[0] not in QUOTES for source, text in odd)
    quotes = quoted >= max(len(pairs) / 10, _LEAST_SOURCES)
    odd = [pair for pair in odd if not _MARKED.search(pair[1])]  # Marks show their own ends.
    if len({source for source, _ in odd}) < least:
        return Habits(stock=stock, quotes=quotes)
    backwards = [(source[::-1], text[::-1]) for source, text in odd]
    return Habits(_opening(odd, least), _opening(backwards, least)[::-1], stock, quotes)


def _opening(pairs: Sequence[tuple[str, str]], least: float) -> str:
    """The words without which the hypotheses of so many sources are most like those."""
    from rerank.nbest.cleaning.likeness import likeness

    sources = defaultdict(set)
    for source, text in pairs:
        cuts = [0, *(space.end() for space in islice(re.finditer(r"\s+", text), _LONGEST))]
        cut = max(cuts, key=lambda at: likeness(source[:200], text[at : at + len(source[:200])]))
        sources[text[:cut]].add(source)
    usual = (own for own in sources if len(sources[own]) >= least)
    return max((own for own in usual if sum(map(str.isalpha, own)) > 3), key=len, default="")
