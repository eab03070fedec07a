"""Formats with one hypothesis a line and no ids: plain text, CTranslate2 and OpenNMT's files."""

import re
from collections.abc import Callable, Iterator

from rerank.errors import InputError
from rerank.nbest.listing import Listing, Request, finite
from rerank.nbest.lists import MAX_HYPOTHESES, Hypothesis
from rerank.parallel import batched
from rerank.text.files.kinds import NUMBER
from rerank.text.sentences import as_sentence

SCORE_FIRST = re.compile(rf"\s*({NUMBER}) \|\|\|(.*)")
_TOKEN_SCORES = re.compile(rf" \|\|\|(?: {NUMBER})+\s*$")
_SCORE_LAST = re.compile(rf"(?:tensor\()?({NUMBER})\)?")
_LINKS = re.compile(r"(?:^| )\|\|\|(?: \d+-\d+)*\s*$")


def read_text(request: Request) -> Iterator[Listing]:
    return _read(request, lambda line: Hypothesis(as_sentence(line)))


def read_ctranslate2(request: Request) -> Iterator[Listing]:
    """`score ||| text`, perhaps with token scores after it; or the text alone."""
    return _read(request, _parse_ctranslate2)


def read_opennmt_file(request: Request) -> Iterator[Listing]:
    """The text, then perhaps `||| links`, then perhaps a tab and the score."""
    return _read(request, _parse_opennmt)


def _parse_ctranslate2(line: str) -> Hypothesis:
    if scored := SCORE_FIRST.match(line):
        return Hypothesis(as_sentence(_TOKEN_SCORES.sub("", scored[2])), finite(float(scored[1])))
    return Hypothesis(as_sentence(line))


def _parse_opennmt(line: str) -> Hypothesis:
    text, tab, last = line.rstrip().rpartition("\t")
    if tab and (score := _SCORE_LAST.fullmatch(last)):
        return Hypothesis(as_sentence(_LINKS.sub("", text)), finite(float(score[1])))
    return Hypothesis(as_sentence(_LINKS.sub("", line)))


def _read(request: Request, parse: Callable[[str], Hypothesis]) -> Iterator[Listing]:
    size, lists = _shape(request)
    groups = zip(range(lists), batched(request.file.parse_lines(parse), size), strict=False)
    return (Listing(number, number * size + 1, hypotheses) for number, hypotheses in groups)


def _shape(request: Request) -> tuple[int, int]:
    """The lines for each source, and the number of sources. Final blank lines need not count."""
    file, size = request.file, request.options.per_source
    filled, lines = file.count_lines()
    if request.sources is None:
        if size is None:
            raise InputError(
                f"{file.name}: this seems to be {file.kind.value}, which does not say where a list"
                " ends; give the sources with --source"
            )
        if (lists := -(-filled // size)) * size > lines:
            raise InputError(
                f"{file.name} has {filled:,} lines, which is not {size} for each source"
            )
        return size, lists
    least, most = request.sources.count_lines()
    for lists in range(most, least - 1, -1):
        found = size or max(1, -(-filled // max(lists, 1)))
        if filled <= found * lists <= lines and found <= MAX_HYPOTHESES:
            return found, lists
    each = f"{size}" if size else f"the same number, up to {MAX_HYPOTHESES:,},"
    raise InputError(
        f"{request.sources.name} has {least:,} sentences, but {file.name} has {filled:,} lines;"
        f" expected {each} for each"
    )
