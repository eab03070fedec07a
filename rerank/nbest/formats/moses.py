"""Moses and Marian n-best lists: `id ||| text ||| features ||| score`."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from rerank import _native
from rerank.errors import InputError, located
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing, Reader
from rerank.nbest.lists import NBest
from rerank.text.files import Kind
from rerank.text.files.kinds import LOG_LINE
from rerank.text.marks import escape

_SEGMENT = re.compile(r"(?:^| )\|\d+-\d+(?:,[^|]*)?\|(?= |$)")
_LOG_LINE = re.compile(f"^{LOG_LINE}", re.MULTILINE)
_FACTORED = re.compile(r"[^| ]+\|[^ ]+")
_COLUMN = re.compile(r"(.+)\[(\d+)\]")


class Moses(Reader):
    has_ids = True
    kinds = (Kind.MOSES,)
    takes = ("score_key",)

    def read(self) -> Iterator[Listing]:
        """Yield the lists. A name with several values gives `name[0]`, `name[1]` and so on."""
        first_line = 1
        for block in self.file.blocks():
            block = _LOG_LINE.sub("", block) if block[:1] == "[" or "\n[" in block else block
            with located(self.file.name):
                runs = _native.MosesRuns(block, first_line, _name_columns, Hypothesis)
                for number, line, hypotheses in runs:
                    if "|" in hypotheses[0].text:
                        hypotheses = [row._replace(text=_surface(row.text)) for row in hypotheses]
                    if key := self.options.score_key:
                        hypotheses = [_scored_by(key, row, line) for row in hypotheses]
                    yield Listing(number, line, hypotheses)
            first_line = runs.next_line


def _scored_by(key: str, hypothesis: Hypothesis, line: int) -> Hypothesis:
    if key not in hypothesis.features:
        known = ", ".join(hypothesis.features) or "none"
        raise InputError(f'line {line}: there is no feature "{key}", only {known:.200}')
    return hypothesis._replace(score=hypothesis.features[key])


def _name_columns(groups: list[tuple[str, int]]) -> dict[str, None]:
    names = [name or "feature" for name, size in groups for _ in range(size)]
    sizes, seen = Counter(names), Counter[str]()
    columns: dict[str, None] = {}
    for name in names:
        columns[name if sizes[name] == 1 else f"{name}[{seen[name]}]"] = None
        seen[name] += 1
    if len(columns) < len(names):
        raise InputError("a feature's name is that of another's column, such as tm[0] beside tm")
    return columns


def _surface(text: str) -> str:
    """Remove the phrase markers of Moses's -t and -tt, and the factors of `word|TAG`."""
    tokens = _SEGMENT.sub("", text).split()
    factored = len(tokens) > 1 and all(map(_FACTORED.fullmatch, tokens))
    return " ".join(token.partition("|")[0] if factored else token for token in tokens)


def format_moses(number: int, nbest: NBest) -> str:
    """Format a list. Moses's tools need every id, so the source stands in for an empty list."""
    return "".join(
        f"{number} ||| {escape(text)}  |||{_format_features(features)} |||"
        + ("\n" if score is None else f" {_format_number(score)}\n")
        for text, score, features in nbest.hypotheses or [Hypothesis(nbest.source)]
    )


def _format_features(features: Mapping[str, float]) -> str:
    pieces, expected = [], None
    for column, value in features.items():
        name, index = column, 0
        if parts := _COLUMN.fullmatch(column):
            # Moses's tuner takes any name with an underscore for a sparse feature, of one value.
            name, index = parts[1].replace("_", "-"), int(parts[2])
        if (name, index) != expected:
            pieces.append(re.sub(r"\s|\|(?=\|\|)", "-", name or "feature") + "=")
        pieces.append(_format_number(value))
        expected = name, index + 1
    return "".join(" " + piece for piece in pieces)


def _format_number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
