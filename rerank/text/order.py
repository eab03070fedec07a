"""This module refuses corrections that are seen to belong to other sources."""

import heapq
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from rerank._native import are_alike, has_unspaced, spelling_similarity, word_overlap
from rerank.errors import InputError, log
from rerank.text.files.lockstep import LengthMismatch
from rerank.text.sentences import alphanumeric

_UNLIKE_WORDS, _UNLIKE_SPELLING = 0.3, 0.5
"""With a lower word overlap and a lower similarity, a correction is unlike its source."""
_FITS, _MARGIN = 0.6, 0.2
"""A misplaced correction overlaps another source this much, and by this margin over its own."""
_LEAST_LETTERS = 7
_FEW, _LINES_A_MISTAKE = 4, 1000
"""Released files have a few misplaced lines: NTHU's output of 2014 has three in 1,312."""
_SURELY_MISPLACED, _MOST_KEYS, _NEARBY = 100, 50_000, 3


class _Stray(NamedTuple):
    """A stray is a pair whose correction is not plainly that of its source."""

    line: int
    source: str
    text: str
    overlap: float


class OrderCheck:
    """This sees each source with its correction, in order.

    A correction is misplaced if it fits the source of another stray, however far away. Strays are
    found by their longest words, so the time is linear.
    """

    def __init__(self, name: str, against: str, *, may_translate: bool = False) -> None:
        """With `may_translate`, corrections that are like no source at all are not refused."""
        self._name, self._against, self._may_translate = name, against, may_translate
        self.lines = 0
        """Callers add the lines that they know to be like their sources."""
        self._unlike = 0
        self._strays: dict[str, deque[_Stray]] = defaultdict(lambda: deque(maxlen=4))
        self._recent: deque[_Stray] = deque(maxlen=_NEARBY)
        self._misplaced: dict[int, int] = {}
        """This has the line of each misplaced correction, with that of its source."""

    def check(self, source: str, text: str) -> None:
        self.lines += 1
        if source and not are_alike(source, text):
            self._add(_Stray(self.lines, source, text, word_overlap(source, text)))

    def _add(self, stray: _Stray) -> None:
        if stray.text and stray.overlap < _UNLIKE_WORDS:
            self._unlike += _similarity(stray.source, stray.text) < _UNLIKE_SPELLING
        if len(self._strays) > _MOST_KEYS:
            self._strays.clear()
        others = [self._strays[key] for key in {*_keys(stray.source), *_keys(stray.text)}]
        for other in sorted({other for bucket in (*others, self._recent) for other in bucket}):
            for wrong, right in ((stray, other), (other, stray)):
                if _fits(wrong, right):
                    self._misplaced[wrong.line] = right.line
        for bucket in (*others, self._recent):
            bucket.append(stray)
        if len(self._misplaced) > _SURELY_MISPLACED and self._is_refused:
            raise InputError(self._disorder)

    @property
    def _is_refused(self) -> bool:
        few = max(1, min(_FEW, self.lines / 100), self.lines / _LINES_A_MISTAKE)
        return len(self._misplaced) > few

    @property
    def _disorder(self) -> str:
        line, place = min(self._misplaced.items(), key=min)
        is_shift = all(abs(a - b) <= _NEARBY for a, b in self._misplaced.items())
        return (
            f"{self._name} seems {'shifted' if is_shift else 'shuffled'} from about line"
            f" {min(line, place)}, against {self._against}: its sentence {line} corrects source"
            f" {place}; put both in one order, or give both ids"
        )

    @contextmanager
    def explain_mismatch(self) -> Iterator[None]:
        """Add to a mismatch of lengths where the files seem to part."""
        try:
            yield
        except LengthMismatch as error:
            if len(self._misplaced) < 2:
                raise
            raise InputError(f"{error}, and {self._disorder}") from None

    def finish(self) -> None:
        if self._is_refused:
            raise InputError(self._disorder)
        if len(self._misplaced) > 1:
            log.warning("%s, in %d of %d lines", self._disorder, len(self._misplaced), self.lines)
        # A few sentences may all be rewritten, or refused.
        if self._unlike > max(3, min(0.8 * self.lines, self.lines / 2 + 5)):
            problem = (
                f"{self._name}: {self._unlike:,} of {self.lines:,} sentences are unlike those of"
                f" {self._against}; check that they belong together, and name the right columns"
            )
            if not self._may_translate:
                raise InputError(problem)
            log.warning("%s", problem)


def _fits(wrong: _Stray, right: _Stray) -> bool:
    """Tell whether the first one's correction is for the second one's source."""
    fit, own = word_overlap(right.source, wrong.text), max(wrong.overlap, right.overlap)
    if fit <= _FITS and abs(wrong.line - right.line) <= _NEARBY:  # Its words may be misspelt.
        fit, own = _similarity(right.source, wrong.text), _similarity(wrong.source, wrong.text)
    return fit > max(_FITS, own + _MARGIN) and _is_telling(right.source[:400])


def _similarity(source: str, text: str) -> float:
    return spelling_similarity(source[:100].lower(), text[:100].lower())


def _is_telling(source: str) -> bool:
    """Tell whether a source is more than a formula, which another line could fit by chance."""
    has_words = has_unspaced(source) or sum(word[0].isalnum() for word in source.split()) > 2
    return has_words and len({*alphanumeric(source)}) >= _LEAST_LETTERS


def _keys(text: str) -> list[str]:
    words = text[:400].split()
    return heapq.nlargest(3, words, key=len) if len(words) > 2 else [text[:4], text[-4:]]
