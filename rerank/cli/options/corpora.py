"""Corpora as commands are given them: in files of their own, or as --source and --ref."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Annotated

import typer

from rerank.cli.options.declaring import one_of
from rerank.text import AnnotatedSentence, read_corpus, read_parallel
from rerank.text.corpora.first_languages import with_first_languages

CorpusTo = Annotated[str, one_of("tsv m2 jsonl", "The format of the new corpus.")]


def read_corpora(
    paths: Sequence[str], source: str | None, references: Sequence[str] | None
) -> Iterator[AnnotatedSentence]:
    if (source is None) != (not references):
        raise typer.BadParameter("--source and --ref go together")
    if not paths and source is None:
        raise typer.BadParameter("give a corpus, or --source and --ref")
    parallel = [] if source is None else [read_parallel(source, references or [])]
    return chain(*map(read_corpus, paths), *parallel)


def read_sample(paths: Sequence[str], languages: str | None = None) -> list[AnnotatedSentence]:
    sentences = chain.from_iterable(map(read_corpus, paths))
    return list(sentences if languages is None else with_first_languages(sentences, languages))
