"""This module warns of hypotheses that can be read, but whose scores would mislead."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rerank._native import are_alike, word_overlap
from rerank.errors import InputError, log
from rerank.text.files.lockstep import LengthMismatch
from rerank.text.marks import ESCAPE, SUBWORD_MARK, may_have_marks
from rerank.text.scripts import match_unicode_form
from rerank.text.sentences import retokenize

_SHIFTED_RUN = 3
_RECENT = 3
_UNLIKE = 0.3
"""With a lower word overlap, a hypothesis is unlike its source."""
_STRAY_OVERLAP, _STRAY_MARGIN = 0.6, 0.2
"""A stray overlaps a nearby line this much, and by this margin more than its own source."""


class Inspector:
    """An inspector sees each source with its hypothesis, in order, and reports at the end.

    `retokenized` says that drift is being mended, so that it needs no warning.
    """

    def __init__(self, name: str, against: str, *, retokenized: bool = False) -> None:
        self._against = against
        self._name = name
        self._retokenized = retokenized
        self._lines = 0
        self._counts: Counter[str] = Counter()
        self._first: dict[str, int] = {}
        self._recent: deque[tuple[str, str]] = deque(maxlen=_RECENT)
        self._strays = 0
        """This many lines in a row are unlike their source, but like one nearby."""

    def check(self, source: str, hypothesis: str) -> None:
        self.check_order(source, hypothesis)
        if hypothesis != source:
            self._look_for_marks(source, hypothesis)

    def check_order(self, source: str, hypothesis: str) -> None:
        """Check only the order, for a hypothesis that is known to have no marks or drift."""
        self._lines += 1
        if are_alike(source, hypothesis):
            self._strays = 0
        elif "shifted" not in self._counts:
            self._look_for_shift(source, hypothesis)
        self._recent.append((source, hypothesis))

    def skip(self, pairs: Sequence[tuple[str, str]]) -> None:
        """Count pairs whose hypotheses are known to be like their sources, and unmarked."""
        if pairs:
            self._lines, self._strays = self._lines + len(pairs), 0
            self._recent.extend(pairs[-_RECENT:])

    def _look_for_shift(self, source: str, hypothesis: str) -> None:
        overlap = word_overlap(source, hypothesis)
        self._counts["unlike"] += overlap < _UNLIKE
        nearby = (
            max(word_overlap(source, earlier_hypothesis), word_overlap(earlier_source, hypothesis))
            for earlier_source, earlier_hypothesis in self._recent
        )
        if max(nearby, default=0) > max(_STRAY_OVERLAP, overlap + _STRAY_MARGIN):
            self._strays += 1
            if self._strays == 1:
                self._first["shifted"] = self._lines - 1
            if self._strays == _SHIFTED_RUN:
                self._counts["shifted"] = 1

    def _look_for_marks(self, source: str, hypothesis: str) -> None:
        if may_have_marks(hypothesis):
            for kind, pattern in [("subwords", SUBWORD_MARK), ("escapes", ESCAPE)]:
                if pattern.search(hypothesis) and not pattern.search(source):
                    self._note(kind)
        if not self._retokenized and retokenize(source, [hypothesis]) != [hypothesis]:
            same_form = match_unicode_form(source, hypothesis) == hypothesis
            self._note("drift" if same_form else "accents")

    def _note(self, kind: str) -> None:
        self._counts[kind] += 1
        self._first.setdefault(kind, self._lines)

    @property
    def shift(self) -> str | None:
        if not self._counts["shifted"]:
            return None
        line = self._first["shifted"]
        return f"{self._name} seems shifted from about line {line}, against {self._against}"

    @contextmanager
    def explain_mismatch(self) -> Iterator[None]:
        """Add to a mismatch of lengths where the files seem to part."""
        try:
            yield
        except LengthMismatch as error:
            if self.shift is None:
                raise
            raise InputError(f"{error}, and {self.shift}") from None

    def report(self) -> None:
        if self.shift:
            log.warning("%s", self.shift)
        elif 2 * self._counts["unlike"] > self._lines >= _SHIFTED_RUN:
            log.warning("%s is mostly unlike its source; do the files belong together?", self._name)
        mappable = "which count as edits; --retokenize maps them back"
        problems = {
            "subwords": "subword marks, which count as edits",
            "escapes": "Moses escapes such as &apos;, which count as edits",
            "accents": f"accents that are encoded unlike the source's (NFC or NFD), {mappable}",
            "drift": f"spacing or quotes unlike the source's, {mappable}",
        }
        for kind, problem in problems.items():
            # Nearly every system respaces a few sentences, and some do so rightly.
            if self._counts[kind] > (self._lines // 100 if kind == "drift" else 0):
                log.warning(
                    "%s: %d of %d lines, from line %d, have %s",
                    *(self._name, self._counts[kind], self._lines, self._first[kind], problem),
                )
