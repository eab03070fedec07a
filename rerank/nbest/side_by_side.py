"""Reading several systems' outputs side by side, to combine them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, tee, zip_longest
from operator import itemgetter

from rerank import _native
from rerank.batching import batched_to_fault
from rerank.errors import InputError, log
from rerank.nbest.beside_gold import check_files, holds_lists, read_hypotheses
from rerank.nbest.cleaning.cleaner import LINES_A_BATCH, Cleaner
from rerank.nbest.formats.table import has_sources
from rerank.nbest.hypotheses import Hypotheses
from rerank.nbest.listing import ListOptions, Text
from rerank.nbest.lists import NBest, Systems, central
from rerank.nbest.loops import LEAST_EXCESS, is_looping
from rerank.nbest.outputs import ranks_as_systems
from rerank.nbest.reading import read_lists
from rerank.nbest.system_names import SystemFile
from rerank.text import AnnotatedSentence, read_m2
from rerank.text.corpora.sources import Sources
from rerank.text.files import (
    TABLES,
    Kind,
    TextFile,
    field_names,
    first_record,
    in_lockstep,
    quote,
)
from rerank.text.sentences import alphanumeric

_Pairs = Iterable[tuple[str, str]]
"""Each source, or "" if it is not known, and a system's best candidate, or "" for none."""


def read_outputs(
    files: Sequence[SystemFile], names: Sequence[str], sources: Sources | None, options: ListOptions
) -> Iterator[NBest]:
    """Yield a record for each sentence, with every system's candidate for it, or "" for none.

    With no `sources`, they come from a file that carries them. Failing that, the outputs are mapped
    to the tokens of the most central one, and checked against it.
    """
    opened = [TextFile(file.path) for file in files]
    check_files(opened, options)
    carriers = (index for index, file in enumerate(opened) if _has_sources(file, options))
    streams: dict[int, _Pairs] = {}
    if sources is None and (lead := next(carriers, None)) is not None:
        streams[lead], guide = tee(_read(opened[lead], None, options))
        sources = Sources(opened[lead].name, map(itemgetter(0), guide))
    if sources is None:
        rows = _against_each_other(opened, options)
    else:
        *others, last = (index for index in range(len(opened)) if index not in streams)
        streams |= {index: _read(opened[index], sources.copy(), options) for index in others}
        streams[last] = _read(opened[last], sources, options)
        rows = _side_by_side([streams[index] for index in range(len(opened))])
    systems = Systems(tuple(names), has_source=sources is not None)
    for number, row in enumerate(rows):
        row_sources, texts = zip(*row, strict=True)
        source = row_sources[0] if sources else ""
        yield NBest(source, Hypotheses(texts), systems=systems, number=number)


def read_ranks(
    file: SystemFile, size: int, sources: Sources | None, options: ListOptions
) -> Iterator[NBest]:
    """Yield one system's lists, with each rank as a system."""
    for nbest in read_lists(TextFile(file.path), sources, options, need_sources=False):
        yield ranks_as_systems(nbest, size, has_source=bool(sources or nbest.source))


def _side_by_side(streams: Sequence[_Pairs]) -> Iterator[Sequence[tuple[str, str]]]:
    """Each stream has checked its own length, and has its warnings to give at its end."""
    return filter(all, zip_longest(*streams))


def _against_each_other(
    files: Sequence[TextFile], options: ListOptions
) -> Iterator[Sequence[tuple[str, str]]]:
    named = [(file.name, map(itemgetter(1), _read(file, None, options))) for file in files]
    copies = tee(((central(texts), texts) for texts in in_lockstep(named)), len(files))

    def check(at: int) -> _Pairs:
        pairs = ((centre, texts[at]) for centre, texts in copies[at])
        return _cleaned(files[at], pairs, "the other outputs", options)

    return _side_by_side([check(at) for at in range(len(files))])


def _read(file: TextFile, sources: Sources | None, options: ListOptions) -> _Pairs:
    if file.kind is not Kind.M2 and holds_lists(file, sources, options):
        lists = read_lists(file, sources, options, need_sources=False, alone=False)
        best = ((n.source, n.best if any(n.hypotheses.texts) else "") for n in lists)
        batches = batched_to_fault(best, LINES_A_BATCH)
        return _noting_loops(file, (tuple(zip(*some, strict=True)) for some in batches))
    pairs: _Pairs
    if file.kind is Kind.M2:
        pairs = _corrected(file, sources)
    elif sources is None:
        pairs = (("", text) for text in read_hypotheses(file))
    else:
        pairs = in_lockstep([(sources.name, sources), (file.name, read_hypotheses(file))])
    return _cleaned(file, pairs, sources.name if sources else "its sources", options)


def _corrected(file: TextFile, sources: Sources | None) -> _Pairs:
    """By the first annotator of an M2 file, whose own sources must be the given ones."""
    if sources is None:
        rows: Iterable[tuple[str, AnnotatedSentence]] = ((s.source, s) for s in read_m2(file))
    else:
        rows = in_lockstep([(sources.name, sources), (file.name, read_m2(file))])
    for number, (source, sentence) in enumerate(rows, 1):
        if (
            sources
            and source != sentence.source
            and alphanumeric(source) != alphanumeric(sentence.source)
        ):
            raise InputError(
                f"{file.name}: sentence {number} is {quote(sentence.source)},"
                f" but {sources.name} has {quote(source)}"
            )
        yield source, sentence.reference(min(sentence.annotations, default=0))


def _cleaned(file: TextFile, pairs: _Pairs, against: str, options: ListOptions) -> _Pairs:
    batches = Cleaner(file.name, against, Text.MARKED, options).clean_lines(pairs, file)
    return _noting_loops(file, ((sources, cleaned) for sources, _, cleaned in batches))


def _noting_loops(file: TextFile, batches: Iterable[Sequence[Sequence[str]]]) -> _Pairs:
    """Each batch is some sources, and their texts."""

    def checked() -> Iterator[_Pairs]:
        loops, done = list[int](), 0
        for sources, texts in batches:
            longer = _native.longer_lines(sources, texts, LEAST_EXCESS)
            loops += (done + at + 1 for at in longer if is_looping(sources[at], texts[at]))
            done += len(texts)
            yield zip(sources, texts, strict=True)
        if loops:
            log.warning(
                "%s: %d of %d outputs are looping, and have no say; the first is sentence %d",
                *(file.name, len(loops), done, loops[0]),
            )

    return chain.from_iterable(checked())


def _has_sources(file: TextFile, options: ListOptions) -> bool:
    if file.kind is Kind.JSON:
        return not first_record(file).keys().isdisjoint([options.source_key, *field_names.SOURCE])
    if file.kind in TABLES:
        return bool(options.source_key) or has_sources(file)
    return file.kind in (Kind.OPENNMT, Kind.M2) or (
        file.kind is Kind.FAIRSEQ and "S-" in file.start
    )
