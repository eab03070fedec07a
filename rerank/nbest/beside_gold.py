"""Reading outputs and lists beside the gold edits of their sources."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import tee
from typing import Any

import rerank.text
from rerank.batching import LISTS_A_BATCH
from rerank.nbest.cleaning.cleaner import Cleaner
from rerank.nbest.listing import ListOptions, Text
from rerank.nbest.lists import NBest
from rerank.nbest.reading import KEYS, check_keys, find_reader, read_lists
from rerank.text import AnnotatedSentence
from rerank.text.corpora.sources import Sources
from rerank.text.files import TABLES, Kind, PathLike, TextFile, in_lockstep
from rerank.text.files.lockstep import batches_in_lockstep
from rerank.text.inspection import Inspector
from rerank.text.sentences import as_sentence, normalize_spaces
from rerank.text.tokenization import Tokenization

_LIST_KINDS = (Kind.JSON, Kind.MOSES, Kind.FAIRSEQ, Kind.OPENNMT, Kind.SCORED, *TABLES)
_SAMPLE = 1000


def read_beside_gold(
    paths: Sequence[PathLike],
    gold: tuple[str, Iterable[AnnotatedSentence]],
    options: ListOptions,
    *,
    edits_allowed: bool = False,
) -> Iterator[tuple[Any, ...]]:
    """Yield each sentence of the named gold data, followed by each system's hypothesis for it.

    With `edits_allowed`, a system's file may be M2, and gives its annotated sentences.
    """
    name, corpus = gold
    sentences, *copies = tee(corpus, 1 + len(paths))
    streams: list[tuple[str, Iterable[Any]]] = [(name, sentences)]
    files = [TextFile(path) for path in paths]
    check_files(files, options)
    for file in files:
        sources = Sources(name, (sentence.source for sentence in copies.pop()))
        if edits_allowed and file.kind is Kind.M2:
            streams.append((file.name, rerank.text.read_m2(file)))
        else:
            streams.append((file.name, read_to_score(file, sources, options)))
    return in_lockstep(streams)


def check_files(files: Sequence[TextFile], options: ListOptions) -> None:
    """Refuse keys that none of these systems' files has."""
    if any(getattr(options, name) for name in KEYS):
        lists = (file for file in files if file.kind in _LIST_KINDS or options.format)
        check_keys(options, [find_reader(file, options, None) for file in lists])


def read_to_score(file: TextFile, sources: Sources, options: ListOptions) -> Iterator[str]:
    """Yield a system's hypothesis for each source.

    Plain text stays as it is, as the official scorers take it: an empty line deletes the sentence.
    """
    if holds_lists(file, sources, options):
        if file.kind in TABLES and options.clean is None:
            options = replace(options, clean=False)
        yield from (nbest.best for nbest in read_lists(file, sources, options, alone=False))
        return
    if options.clean:
        cleaner = Cleaner(file.name, sources.name, Text.MARKED, options)
        for batch in cleaner.clean_lines(read_line_batches(file, sources), file):
            for source, line, cleaned in zip(*batch, strict=True):
                yield (cleaned or source) if line else ""
        return
    inspector = Inspector(file.name, sources.name, retokenized=options.retokenize)
    cuts_hyphens = options.retokenize and "hyphens" in Tokenization.of(sources.peek(_SAMPLE)).split
    taken_as_text = options.format == "text" and file.kind is not Kind.M2
    texts = file.parse_lines(as_sentence) if taken_as_text else rerank.text.read_sentences(file)
    with inspector.explain_mismatch():
        for source, text in in_lockstep([(sources.name, sources), (file.name, texts)]):
            if options.retokenize:
                [text] = options.in_tokens(source, [text])
                text = _split_new_hyphens(source, text) if cuts_hyphens else text
            inspector.check(source, text)
            yield text
    inspector.report()


def _split_new_hyphens(source: str, text: str) -> str:
    """Split the hyphens of new words, since the source cannot show how its corpus cuts those."""
    known, splitter = source.split(), Tokenization(split=("hyphens",))
    return " ".join(word if word in known else splitter.apply(word) for word in text.split())


def read_hypotheses(file: TextFile) -> Iterator[str]:
    """Yield a system's lines, of any length, since cleaning drops those that run away."""
    file.expect("one sentence a line", Kind.TEXT, Kind.EMPTY)
    return map(normalize_spaces, file.lines())


def read_line_batches(file: TextFile, sources: Sources) -> Iterator[list[list[str]]]:
    """Yield batches of the sources and of a system's lines for them."""
    lines = read_hypotheses(file)
    return batches_in_lockstep([(sources.name, sources), (file.name, lines)], LISTS_A_BATCH)


def holds_lists(file: TextFile, sources: Sources | None, options: ListOptions) -> bool:
    """Tell whether the file holds lists. Plain text must be asked to, or any length would pass."""
    if options.format == "text" or (options.format is None and file.kind not in _LIST_KINDS):
        several = (options.per_source or 1) > 1
        # Lists may stand beside other systems' plain output.
        return several and (sources is None or file.count_lines()[0] > sources.count_lines()[1])
    return True


def read_with_gold(
    nbest: str, gold: tuple[str, Iterable[AnnotatedSentence]], reading: ListOptions
) -> Iterator[NBest]:
    """Read lists into records that have the gold edits of their sources."""
    sentences, copies = tee(gold[1])
    sources = Sources(gold[0], (sentence.source for sentence in copies))
    # The reader checks the counts, and forgives blank sentences at the end.
    pairs = zip(read_lists(TextFile(nbest), sources, reading), sentences, strict=False)
    return (record.replace(gold=sentence) for record, sentence in pairs)
