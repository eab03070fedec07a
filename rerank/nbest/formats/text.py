"""Plain text: one hypothesis a line, as many lines for each source, and no ids."""

import math
import re
from collections.abc import Iterator

from rerank.batching import batched
from rerank.errors import InputError
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing, Reader, finite
from rerank.nbest.lists import MAX_HYPOTHESES
from rerank.text.corpora.sources import Sources
from rerank.text.files import NUMBER, Kind, TextFile
from rerank.text.sentences import normalize_spaces


class PlainText(Reader):
    kinds = (Kind.TEXT,)
    takes = ()

    def read(self) -> Iterator[Listing]:
        size, lists = _shape(self.file, self.options.per_source, self.sources)
        groups = zip(range(lists), batched(self.file.parse_lines(self._parse), size), strict=False)
        sampled = None if type(self) is PlainText else False  # The decoders write beams.
        return (Listing(number, number * size + 1, rows, None, sampled) for number, rows in groups)

    def _parse(self, line: str) -> Hypothesis:
        return Hypothesis(normalize_spaces(line))


def _shape(file: TextFile, size: int | None, sources: Sources | None) -> tuple[int, int]:
    """Count the lines for each source, and the sources. Final blank lines need not count."""
    filled, lines = file.count_lines()
    if sources is None:
        if size is None:
            raise InputError(
                f"{file.name}: this seems to be {file.kind.value}, which does not say where a list"
                " ends; give the sources with --source"
            )
        lists = math.ceil(filled / size)
        if lists * size > lines:
            raise InputError(
                f"{file.name} has {filled:,} lines, which is not {size} for each source"
            )
        return size, lists
    min_sources, max_sources = sources.count_lines()
    for lists in range(max_sources, min_sources - 1, -1):
        per_source = size or max(1, math.ceil(filled / max(lists, 1)))
        if filled <= per_source * lists <= lines and per_source <= MAX_HYPOTHESES:
            return per_source, lists
    expected = f"{size}" if size else f"the same number, up to {MAX_HYPOTHESES:,},"
    raise InputError(
        f"{sources.name} has {min_sources:,} sentences, but {file.name} has {filled:,} lines;"
        f" expected {expected} for each"
    )


SCORE_FIRST = re.compile(rf"\s*({NUMBER}) \|\|\|(.*)")
_TOKEN_SCORES = re.compile(rf" \|\|\|(?: {NUMBER})+\s*$")


class CTranslate2(PlainText):
    @classmethod
    def recognises(cls, file: TextFile) -> bool:
        return file.kind is Kind.SCORED and bool(SCORE_FIRST.match(file.start))

    def _parse(self, line: str) -> Hypothesis:
        if scored := SCORE_FIRST.match(line):
            text = normalize_spaces(_TOKEN_SCORES.sub("", scored[2]))
            return Hypothesis(text, finite(float(scored[1])))
        return super()._parse(line)
