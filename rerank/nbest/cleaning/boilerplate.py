"""Boilerplate: what a file's hypotheses say whatever their source is, and so is no correction."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from rerank._native import may_have_debris

_MIN_SOURCES, _MAX_WORDS = 3, 30
_USUAL_SHARE = 0.5
_MARKED = re.compile(r"[\n*<{`]")


class Boilerplate(NamedTuple):
    opening: str = ""
    closing: str = ""
    stock: frozenset[str] = frozenset()
    """These whole answers are given to several unrelated sources."""
    quotes: bool = False
    """This says whether the hypotheses are often in quotes that their sources lack."""

    def without(self, source: str, text: str) -> str:
        if not source.startswith(self.opening):
            text = text.removeprefix(self.opening)
        return text if source.endswith(self.closing) else text.removesuffix(self.closing)


def find_boilerplate(pairs: Sequence[tuple[str, str]]) -> Boilerplate:
    """Find the boilerplate in pairs of a source and a hypothesis."""
    suspects = [
        (source, text)
        for source, text in pairs
        if source and (len(text) > len(source) + 4 or may_have_debris(source, text))
    ]
    if len(suspects) < _MIN_SOURCES:
        return Boilerplate()
    from rerank.nbest.cleaning.answers import QUOTES
    from rerank.nbest.cleaning.likeness import likeness

    sources_of = defaultdict(set)
    for source, text in suspects:
        sources_of[text].add(source)
    stock = frozenset(
        text
        for text, sources in sources_of.items()
        if len(sources) >= _MIN_SOURCES
        and sum(likeness(source[:1000], text[:1000]) < 50 for source in sources) >= _MIN_SOURCES
    )
    suspects = [(source, text) for source, text in suspects if text not in stock]
    min_sources = max(_USUAL_SHARE * len({source for source, _ in pairs}), _MIN_SOURCES + 1)
    quoted = sum(text[0] in QUOTES and source[0] not in QUOTES for source, text in suspects)
    quotes = quoted >= max(len(pairs) / 10, _MIN_SOURCES)
    # Markup shows where it ends, so it need not be learnt.
    suspects = [pair for pair in suspects if not _MARKED.search(pair[1])]
    if len({source for source, _ in suspects}) < min_sources:
        return Boilerplate(stock=stock, quotes=quotes)
    closing = _opening(suspects, min_sources, step=-1)
    return Boilerplate(_opening(suspects, min_sources), closing, stock, quotes)


def _opening(pairs: Sequence[tuple[str, str]], min_sources: float, step: int = 1) -> str:
    """Return the opening without which the hypotheses of `min_sources` sources fit them best.

    With a `step` of -1 the texts are read backwards, which gives the closing.
    """
    from rerank.nbest.cleaning.likeness import likeness

    sources = defaultdict(set)
    for source, written in pairs:
        text = written[::step]
        cuts = [0, *(space.end() for space in islice(re.finditer(r"\s+", text), _MAX_WORDS))]
        head = source[::step][:200]
        cut = max(cuts, key=lambda start: likeness(head, text[start : start + len(head)]))
        if _is_boundary(written[: cut * step], written[cut * step :]):
            sources[text[:cut][::step]].add(source)
    usual = (opening for opening in sources if len(sources[opening]) >= min_sources)
    return max((text for text in usual if sum(map(str.isalpha, text)) > 3), key=len, default="")


def _is_boundary(before: str, after: str) -> bool:
    """Tell whether a sentence starts or ends here. Words within one are a correction."""
    last, first = before.rstrip()[-1:], after.lstrip()[:1]
    starts = (first.isupper() and after.split()[0] != "I") or first in "([<"
    return starts or not (last.isalnum() or last == ",")
