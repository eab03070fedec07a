"""A table of figures with the data behind them, and its files."""

import json
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple, TypeAlias

from recipes.bench import write_whole
from rerank.metrics import Errant, Metric, bootstrap, paired_bootstrap, paired_t_test, sign_test
from rerank.report import Table
from rerank.text import AnnotatedSentence

Cell: TypeAlias = str | int | float | None


class Fine(float):
    """A number that is shown with three decimals, not two."""


class Result(NamedTuple):
    name: str
    """Of its files."""
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    ours: str
    """What our figures were trained, tuned and tested on."""
    published: str | None = None
    """Whose the others are, and on what data."""
    notes: Sequence[str] = ()
    labels: int = 1
    plot: str | None = None

    def write(self, directory: Path) -> str:
        """As Markdown, LaTeX and JSON, with any plot as SVG. Returns the Markdown."""
        notes = [f"Ours: {self.ours}.", *[f"Published: {self.published}."] * bool(self.published)]
        notes += self.notes
        table = Table(self.headings, [list(map(_shown, row)) for row in self.rows], self.labels)
        pictures = [f"![{self.title}]({self.name}.svg)\n"] * bool(self.plot)
        parts = [f"## {self.title}\n", table.as_markdown(), "\n".join(notes) + "\n", *pictures]
        record = {key: value for key, value in self._asdict().items() if key != "plot"}
        files = {
            "md": "\n".join(parts),
            "tex": table._replace(notes=[self.title, *notes]).as_latex(),
            "json": json.dumps(record, ensure_ascii=False) + "\n",
            "svg": self.plot,
        }
        for suffix, text in files.items():
            if text:
                write_whole(directory / f"{self.name}.{suffix}", text)
        return "\n".join(parts)


def _shown(cell: Cell) -> str:
    if isinstance(cell, Fine) and 0 < cell < 0.0005:
        return "<0.001"
    if isinstance(cell, float):
        return f"{cell:.3f}" if isinstance(cell, Fine) else f"{cell:.2f}"
    return f"{cell:,}" if isinstance(cell, int) else cell or ""


def installed_errant() -> Errant | None:
    metric = Errant()
    return metric if find_spec("errant") and find_spec(metric.spacy_model) else None


def with_published(*names: str) -> list[str]:
    return [heading for name in names for heading in (name, "published")]


def beside(ours: Iterable[Cell], published: Iterable[Cell]) -> list[Cell]:
    return [cell for pair in zip(ours, published, strict=True) for cell in pair]


class Contest:
    """Scores outputs, and tests each against a baseline's."""

    def __init__(
        self, metric: Metric, gold: Sequence[AnnotatedSentence], baseline: Sequence[str]
    ) -> None:
        self._metric, self._gold, self._baseline = metric, gold, baseline
        self._statistics = self._tally(baseline)[1]
        self._samples = bootstrap(metric, self._statistics)

    def run(self, texts: Sequence[str], test: str = "bootstrap") -> tuple[float, Fine | None]:
        """The score, and the p-value by "bootstrap", "sign" or "t"."""
        score, statistics = self._tally(texts)
        if texts == self._baseline:
            return score, None
        if test == "t":
            own, other = (
                [self._metric.summarize(row).score for row in rows]
                for rows in (statistics, self._statistics)
            )
            return score, Fine(paired_t_test(own, other))
        compare = sign_test if test == "sign" else paired_bootstrap
        return score, Fine(compare(bootstrap(self._metric, statistics), self._samples))

    def _tally(self, texts: Sequence[str]) -> tuple[float, list[Sequence[float]]]:
        tally = self._metric.tally()
        rows = [tally.add(*pair) for pair in zip(self._gold, texts, strict=True)]
        return tally.score().score, rows
