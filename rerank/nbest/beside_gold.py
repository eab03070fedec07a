"""Reading outputs and lists beside the gold edits of their sources."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import tee
from typing import Any, NamedTuple

import rerank.text
from rerank.nbest.listing import ListOptions
from rerank.nbest.lists import NBest
from rerank.nbest.reading import KEYS, check_keys, find_reader, read_lists
from rerank.nbest.to_score import LIST_KINDS, ScoredOutput
from rerank.text import AnnotatedSentence
from rerank.text.corpora.sources import Sources
from rerank.text.files import Kind, PathLike, TextFile, in_lockstep


class BesideGold(NamedTuple):
    rows: Iterator[tuple[Any, ...]]
    """Each has a sentence of the gold data, followed by each system's hypothesis for it."""
    mapped: list[set[str]]
    """Once the rows are read, this says how each system's hypotheses were mapped."""


def read_beside_gold(
    paths: Sequence[PathLike],
    gold: tuple[str, Iterable[AnnotatedSentence]],
    options: ListOptions,
    *,
    edits_allowed: bool = False,
) -> BesideGold:
    """Read systems' outputs beside the named gold data.

    With `edits_allowed`, a system's file may be M2, and gives its annotated sentences.
    """
    name, corpus = gold
    sentences, *copies = tee(corpus, 1 + len(paths))
    streams: list[tuple[str, Iterable[Any]]] = [(name, sentences)]
    files, mapped = [TextFile(path) for path in paths], []
    check_files(files, options)
    for file in files:
        output = ScoredOutput(file, Sources.of_gold(name, copies.pop()), options)
        has_edits = edits_allowed and file.kind is Kind.M2
        streams.append((file.name, rerank.text.read_m2(file) if has_edits else output))
        mapped.append(output.mapped)
    return BesideGold(in_lockstep(streams), mapped)


def check_files(files: Sequence[TextFile], options: ListOptions) -> None:
    """Refuse keys that none of these systems' files has."""
    if any(getattr(options, name) for name in KEYS):
        lists = (file for file in files if file.kind in LIST_KINDS or options.format)
        check_keys(options, [find_reader(file, options, None) for file in lists])


def read_with_gold(
    nbest: str, gold: tuple[str, Iterable[AnnotatedSentence]], reading: ListOptions
) -> Iterator[NBest]:
    """Read lists into records that have the gold edits of their sources."""
    sentences, copies = tee(gold[1])
    sources = Sources.of_gold(gold[0], copies)
    sources.raw = bool(reading.raw)
    # The reader checks the counts, and forgives blank sentences at the end.
    pairs = zip(read_lists(TextFile(nbest), sources, reading), sentences, strict=False)
    return (record.replace(gold=sentence) for record, sentence in pairs)
