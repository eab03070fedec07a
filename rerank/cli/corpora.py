"""Corpora as commands are given them: in files of their own, or as --source and --ref."""

from collections.abc import Iterator, Sequence
from itertools import chain

import typer

from rerank.cli.options import check_standard_input
from rerank.text import AnnotatedSentence, read_corpus, read_parallel


def read_corpora(
    paths: Sequence[str], source: str | None, references: Sequence[str] | None
) -> Iterator[AnnotatedSentence]:
    if (source is None) != (not references):
        raise typer.BadParameter("--source and --ref go together")
    if not paths and source is None:
        raise typer.BadParameter("give a corpus, or --source and --ref")
    parallel = [] if source is None else [read_parallel(source, references or [])]
    return chain(*map(read_corpus, paths), *parallel)


def read_training_data(
    paths: Sequence[str],
    source: str | None,
    references: Sequence[str],
    dev: str,
    others: Sequence[str | None],
) -> tuple[list[AnnotatedSentence], list[AnnotatedSentence]]:
    """The training and the development sentences. `others` are read later, but only once too."""
    check_standard_input([*paths, source, *references, dev, *others])
    return list(read_corpora(paths, source, references)), list(read_corpus(dev))


def read_fill_up(paths: Sequence[str]) -> list[AnnotatedSentence]:
    return list(chain(*map(read_corpus, paths)))
