"""Finding the sentences of ordinary text, which may be Markdown."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rerank.text.raw import RawSentence, raw_tokens
from rerank.text.tokenizer import Token, sentence_starts

_FENCE = re.compile(r"\ufeff?\s*(`{3,}(?!.*`)|~{3,})")
_MARKER = re.compile(r"\ufeff?\s*(?:(?:#{1,6}|[-*+•>]|\d{1,3}[.)]|\[[ x]\])\s+)*")
_FINISHED = re.compile(r"""[.!?…:]["')\]\u201d\u2019]*\s*$""")
_ABBREVIATIONS = frozenset(
    [
        "etc",
        "approx",
        "al",
        "cf",
        "fig",
        "no",
        "vol",
        "ca",
        "pp",
        "incl",
        "esp",
        "min",
        "max",
        "dept",
        "est",
        "eg",
        "ie",
        "resp",
    ]
)
_WRAPPED = 50
"""A line this long that stops in the middle of a sentence goes on in the next."""
_MOST_LINES = 200


class Passage(NamedTuple):
    """Whole lines of a text, and the sentences in them."""

    text: str
    sentences: Sequence[RawSentence]


def split_passages(lines: Iterable[str]) -> Iterator[Passage]:
    """Together the passages are exactly the lines. Fenced code has no sentences."""
    held: list[str] = []
    fence = None
    for line in lines:
        found = _FENCE.match(line)
        if held and (found or len(held) == _MOST_LINES or not _continues(held, line)):
            yield _passage("".join(held))
            held = []
        if fence or found:
            closes = fence and found and found[1].startswith(fence)
            fence = None if closes else fence or (found and found[1])
            yield Passage(line, ())
        else:
            held.append(line)
    if held:
        yield _passage("".join(held))


def _continues(held: Sequence[str], line: str) -> bool:
    last = held[-1].strip()
    if not line.strip() or _marker(line).strip() or last.startswith(("#", "|")):
        return False
    return len(last) >= _WRAPPED and not _FINISHED.search(last)


def _marker(line: str) -> str:
    """Of a heading, an item of a list or a quotation."""
    return found[0] if (found := _MARKER.match(line)) else ""


def _passage(text: str) -> Passage:
    skipped = len(_marker(text))
    tokens = [token for token in raw_tokens(text) if token.start >= skipped]
    starts = {0, *sentence_starts(text.replace("\n", " "), tokens), *_careless_starts(tokens)}
    runs = (tokens[start:end] for start, end in pairwise([*sorted(starts), len(tokens)]))
    return Passage(
        text, [RawSentence(text, run) for run in runs if any(t.text[0].isalpha() for t in run)]
    )


def _careless_starts(tokens: Sequence[Token]) -> Iterator[int]:
    """Sentences that lack their capital."""
    for at, (word, stop, first) in enumerate(zip(tokens, tokens[1:], tokens[2:], strict=False), 2):
        ends = stop.text in ".!?" and word.text.isalpha() and len(word.text) > 1
        if (
            ends
            and word.text.lower() not in _ABBREVIATIONS
            and first.text[0].islower()
            and first.start > stop.end
        ):
            yield at
