"""This module writes a corpus in any format."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from rerank.errors import InputError, located, log
from rerank.text.annotation import AnnotatedSentence
from rerank.text.corpora.bea import format_bea
from rerank.text.corpora.json_lines import format_corpus_json
from rerank.text.corpora.m2 import format_m2
from rerank.text.corpora.tables import format_tsv, reference_cells
from rerank.text.files.spool import Spool
from rerank.text.tables.rows import format_csv_row

_WRITERS: dict[str, Callable[[int, AnnotatedSentence], str]] = {
    "source": lambda _, sentence: sentence.source + "\n",
    "reference": lambda _, sentence: sentence.references()[0] + "\n",
    "m2": lambda _, sentence: format_m2(sentence.matchable()),
    "tsv": lambda _, sentence: format_tsv(sentence),
    "jsonl": format_corpus_json,
}


def format_corpus(
    sentences: Iterable[AnnotatedSentence], to: str, annotator: int | None = None
) -> Iterator[str]:
    """Yield the corpus in a format, or as lines of sources or of first references."""
    if annotator is not None:
        sentences = _filter_by(annotator, sentences)
    if to == "bea":
        yield from format_bea(sentences)
        return
    if to == "csv":
        yield from _format_csv(sentences)
        return
    for number, sentence in enumerate(sentences):
        with located(f"sentence {number + 1}"):
            text = _WRITERS[to](number, sentence)
        yield text


def _format_csv(sentences: Iterable[AnnotatedSentence]) -> Iterator[str]:
    rows = Spool(
        [
            number if sentence.id is None else sentence.id,
            sentence.source,
            *reference_cells(sentence),
        ]
        for number, sentence in enumerate(sentences)
    )
    count = max(map(len, rows), default=3) - 2
    names = [f"reference {number}" for number in range(1, count + 1)]
    yield format_csv_row(["id", "source", *(names if count > 1 else ["reference"])])
    yield from (format_csv_row([*row, *[""] * (count + 2 - len(row))]) for row in rows)


def _filter_by(
    annotator: int, sentences: Iterable[AnnotatedSentence]
) -> Iterator[AnnotatedSentence]:
    seen: set[int] = set()
    absences = 0
    for sentence in sentences:
        seen.update(sentence.annotations)
        absences += annotator not in sentence.annotations
        yield replace(sentence, annotations={0: sentence.annotations.get(annotator, ())})
    if annotator not in seen:
        known = ", ".join(map(str, sorted(seen)))
        raise InputError(f"there is no annotator {annotator}, only {known}")
    if absences:
        log.warning(
            "annotator %d is absent from %d sentences, which stay as they are", annotator, absences
        )
