"""Systems' outputs: one sentence for each source, from plain text or as the best of each list."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import tee
from typing import Any

from rerank.nbest.formats import Format, Text
from rerank.nbest.lines import read_one_each
from rerank.nbest.listing import ListOptions
from rerank.nbest.lists import NBest
from rerank.nbest.reading import read_lists
from rerank.text import AnnotatedSentence, field_names, read_m2
from rerank.text.inputs import PathLike, TextFile, read_sentences
from rerank.text.inspection import Inspector
from rerank.text.json_lines import first_record
from rerank.text.kinds import Kind
from rerank.text.lockstep import in_lockstep
from rerank.text.sentences import as_sentence
from rerank.text.sources import Sources
from rerank.text.tokenizer import retokenize

_LISTS = (Kind.JSON, Kind.MOSES, Kind.FAIRSEQ, Kind.OPENNMT, Kind.SCORED)
_PLAIN = Format(read_one_each, Text.MARKED, has_ids=False)


def read_systems(
    files: Sequence[TextFile], sources: Sources | None, options: ListOptions
) -> Iterator[tuple[str | None, list[str]]]:
    """Each source, where it is known, with every system's candidate for it.

    With no `sources`, they come from lists that carry them. Failing that, the first system's tokens
    are the ones that the others are mapped to.
    """

    def read(file: TextFile, sources: Sources | None) -> Iterator[NBest]:
        form = None if _holds_lists(file, sources, options) else _PLAIN
        return read_lists(file, sources, options, form=form, need_sources=False)

    streams = {}
    lead = 0
    if sources is None:
        lead = next((at for at, file in enumerate(files) if _has_sources(file, options)), 0)
        streams[lead], guide = tee(read(files[lead], None))
        sources = Sources(files[lead].name, (nbest.source or nbest.best for nbest in guide))
    *others, last = (at for at in range(len(files)) if at not in streams)
    streams |= {at: read(files[at], sources.copy()) for at in others}
    streams[last] = read(files[last], sources)
    for row in in_lockstep([(file.name, streams[at]) for at, file in enumerate(files)]):
        yield row[lead].source or None, [nbest.best for nbest in row]


def read_beside_gold(
    paths: Sequence[PathLike],
    gold: tuple[str, Iterable[AnnotatedSentence]],
    options: ListOptions,
    *,
    edits_allowed: bool = False,
) -> Iterator[tuple[Any, ...]]:
    """Each sentence of the named gold data, and then each system's hypothesis for it.

    With `edits_allowed`, a system's file may be M2, and gives its annotated sentences.
    """
    name, (sentences, *copies) = gold[0], tee(gold[1], 1 + len(paths))
    files: list[tuple[str, Iterable[Any]]] = []
    for file in map(TextFile, paths):
        sources = Sources(name, (sentence.source for sentence in copies.pop()))
        as_edits = edits_allowed and file.kind is Kind.M2
        files.append(
            (file.name, read_m2(file) if as_edits else _read_to_score(file, sources, options))
        )
    return in_lockstep([(name, sentences), *files])


def _read_to_score(file: TextFile, sources: Sources, options: ListOptions) -> Iterator[str]:
    """Plain text stays as it is, as the official scorers take it: an empty line deletes it all."""
    if _holds_lists(file, sources, options):
        yield from (nbest.best for nbest in read_lists(file, sources, options))
        return
    inspector = Inspector(file.name, sources.name, retokenized=options.retokenize)
    taken_as_text = options.format == "text" and file.kind is not Kind.M2
    texts = file.parse_lines(as_sentence) if taken_as_text else read_sentences(file)
    with inspector.explaining():
        for source, text in in_lockstep([(sources.name, sources), (file.name, texts)]):
            inspector.see(source, text)
            yield retokenize(source, [text])[0] if options.retokenize else text
    inspector.report()


def _holds_lists(file: TextFile, sources: Sources | None, options: ListOptions) -> bool:
    """Plain text is lists only on request, so that a file of the wrong length cannot pass."""
    if options.format == "text" or (options.format is None and file.kind not in _LISTS):
        several = (options.per_source or 1) > 1
        # Lists may stand beside other systems' plain output.
        return several and (sources is None or file.count_lines()[0] > sources.count_lines()[1])
    return True


def _has_sources(file: TextFile, options: ListOptions) -> bool:
    if file.kind is Kind.JSON:
        return not first_record(file).keys().isdisjoint([options.source_key, *field_names.SOURCE])
    return file.kind is Kind.OPENNMT or (file.kind is Kind.FAIRSEQ and "S-" in file.start)
