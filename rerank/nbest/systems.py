"""Systems' outputs: one sentence for each source, from plain text or as the best of each list."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from itertools import tee, zip_longest
from typing import Any

from rerank.errors import InputError
from rerank.nbest.cleaning import Cleaner
from rerank.nbest.formats import Text
from rerank.nbest.listing import ListOptions
from rerank.nbest.loops import is_looping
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

log = logging.getLogger(__name__)

_LISTS = (Kind.JSON, Kind.MOSES, Kind.FAIRSEQ, Kind.OPENNMT, Kind.SCORED)


def read_systems(
    files: Sequence[TextFile], sources: Sources | None, options: ListOptions
) -> Iterator[tuple[str | None, list[str]]]:
    """Each source, where it is known, with every system's candidate for it, or "" for none.

    With no `sources`, they come from a file that carries them. Failing that, the first system's
    tokens are the ones that the others are mapped to.
    """
    streams = {}
    lead = 0
    if sources is None:
        lead = next((at for at, file in enumerate(files) if _has_sources(file, options)), 0)
        streams[lead], guide = tee(_read_outputs(files[lead], None, options))
        sources = Sources(files[lead].name, (source or text for source, text in guide))
    *others, last = (at for at in range(len(files)) if at not in streams)
    streams |= {at: _read_outputs(files[at], sources.copy(), options) for at in others}
    streams[last] = _read_outputs(files[last], sources, options)
    # Each reader checks its own length against the sources.
    for row in zip_longest(*(streams[at] for at in range(len(files)))):
        if None not in row:
            yield row[lead][0] or None, [text for _, text in row]


def _read_outputs(
    file: TextFile, sources: Sources | None, options: ListOptions
) -> Iterator[tuple[str, str]]:
    """Each source, or "" if it is not known, and the system's best candidate."""
    pairs: Iterable[tuple[str, str]]
    if file.kind is not Kind.M2 and holds_lists(file, sources, options):
        lists = read_lists(file, sources, options, need_sources=False)
        pairs = ((n.source, n.best if any(h.text for h in n.hypotheses) else "") for n in lists)
    else:
        pairs = _read_one_each(file, sources, options)
    loops = []
    for number, (source, text) in enumerate(pairs, 1):
        if len(text) > len(source) and is_looping(source, text):
            loops.append(number)
        yield source, text
    if loops:
        log.warning(
            "%s: %d of %d outputs are looping, and are left out; the first is sentence %d",
            *(file.name, len(loops), number, loops[0]),
        )


def _read_one_each(
    file: TextFile, sources: Sources | None, options: ListOptions
) -> Iterator[tuple[str, str]]:
    pairs: Iterable[tuple[str, str]]
    if sources is None and file.kind is Kind.M2:
        pairs = ((sentence.source, _first_reference(sentence)) for sentence in read_m2(file))
    elif sources is None:
        pairs = (("", text) for text in read_sentences(file))
    else:
        texts = (
            map(_first_reference, read_m2(file)) if file.kind is Kind.M2 else read_sentences(file)
        )
        pairs = in_lockstep([(sources.name, sources), (file.name, texts)])
    cleaner = Cleaner(file.name, sources.name if sources else "its sources", Text.MARKED, options)
    number = -1
    with cleaner.inspector.explaining():
        for number, (source, text) in enumerate(pairs):
            try:
                yield source, cleaner.clean_line(source, text, number)
            except InputError as error:
                raise file.error(number + 1, str(error)) from None
    cleaner.report(number + 1)


def _first_reference(sentence: AnnotatedSentence) -> str:
    return sentence.reference(min(sentence.annotations, default=0))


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
            (file.name, read_m2(file) if as_edits else read_to_score(file, sources, options))
        )
    return in_lockstep([(name, sentences), *files])


def read_to_score(file: TextFile, sources: Sources, options: ListOptions) -> Iterator[str]:
    """Plain text stays as it is, as the official scorers take it: an empty line deletes it all."""
    if holds_lists(file, sources, options):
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


def holds_lists(file: TextFile, sources: Sources | None, options: ListOptions) -> bool:
    """Plain text is lists only on request, so that a file of the wrong length cannot pass."""
    if options.format == "text" or (options.format is None and file.kind not in _LISTS):
        several = (options.per_source or 1) > 1
        # Lists may stand beside other systems' plain output.
        return several and (sources is None or file.count_lines()[0] > sources.count_lines()[1])
    return True


def _has_sources(file: TextFile, options: ListOptions) -> bool:
    if file.kind is Kind.JSON:
        return not first_record(file).keys().isdisjoint([options.source_key, *field_names.SOURCE])
    return file.kind in (Kind.OPENNMT, Kind.M2) or (
        file.kind is Kind.FAIRSEQ and "S-" in file.start
    )
