"""Reading n-best lists into records: recognising the format, and pairing lists with sources."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import cast

from rerank.errors import InputError, OptionError
from rerank.nbest.cleaning.cleaner import Cleaner
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing, ListOptions, Reader, Text
from rerank.nbest.lists import MAX_HYPOTHESES, NBest
from rerank.registry import FORMATS
from rerank.text.corpora.checks import checked_sources
from rerank.text.corpora.sources import Sources
from rerank.text.files import TABLES, Kind, Readable, TextFile, first_record, in_lockstep, quote
from rerank.text.marks import SUBWORD_MARK, may_have_marks, remove_marks


def read_nbest(
    file: Readable, source: Readable | None = None, options: ListOptions | None = None
) -> Iterator[NBest]:
    """Yield one list for each source, in order, best first, in constant memory.

    `source` is a file of sentences or a corpus. It is needed unless the lists carry their sources,
    and takes their place if they do. A sentence with no list gets an empty one, and a warning.
    """
    options = options or ListOptions()
    sources = None if source is None else read_sources(source, options)
    return read_lists(TextFile.of(file), sources, options)


def read_sources(file: Readable, options: ListOptions) -> Sources:
    return Sources.read(file, raw=options.raw, column=options.source_column)


def read_lists(
    file: TextFile,
    sources: Sources | None,
    options: ListOptions,
    *,
    need_sources: bool = True,
    alone: bool = True,
) -> Iterator[NBest]:
    """Read an open file. Without `need_sources`, a list whose source is unknown gets an empty one.

    Unless the file is `alone`, options that its format does not use may be for the others.
    """
    reader = find_reader(file, options, sources)
    if alone:
        check_keys(options, [reader])
    listings = _merge_runs(reader.read(), file, options.per_source)
    if sources:
        pairs = _pair_with_sources(listings, reader, sources)
    else:
        pairs = _pair_with_listed_sources(listings, reader, need_sources)
    cleaner = Cleaner(file.name, sources.name if sources else "its sources", reader.text, options)
    return cleaner.clean_listings(pairs, file)


KEYS = ("source_key", "hypotheses_key", "text_key", "score_key")


def find_reader(file: TextFile, options: ListOptions, sources: Sources | None) -> Reader:
    names_keys = (
        file.kind is Kind.JSON
        and (options.hypotheses_key or options.text_key)
        and "outputs" in first_record(file)
    )
    name = options.format or ("jsonl" if names_keys else recognise_format(file))
    if not name:
        file.expect("n-best lists")
    return cast(Reader, FORMATS.make(name or "", file, options, sources))


def recognise_format(file: TextFile) -> str | None:
    names = reversed(FORMATS.built_in)
    return next((name for name in names if FORMATS.load(name).recognises(file)), None)


def check_keys(options: ListOptions, readers: Sequence[Reader]) -> None:
    """Refuse an option that names a key, unless one of the files' formats uses it."""
    for name in KEYS:
        is_used = any(reader.takes is None or name in reader.takes for reader in readers)
        if getattr(options, name) and not is_used:
            which = f"the format of {readers[0].file.name}" if readers else "plain output"
            raise OptionError(f"`{name}` is not for {which}")


_WIDEST_GAP = 1_000_000
_SOURCES_CHECKED = 1000
"""So many sources at the start are checked for being tokenised."""
_SAME_SOURCE = 70
"""From this similarity, out of 100, a list's source is taken for the one in the sources."""


def _merge_runs(
    listings: Iterable[Listing], file: TextFile, limit: int | None
) -> Iterator[Listing]:
    """Yield one listing for each number that has any. None may have over `limit` hypotheses."""
    current, gathered = None, list[Hypothesis]()
    for listing in listings:
        if current is None or listing.number > current.number:
            if current:
                yield current
            current = listing
        elif listing.number < current.number:
            problem = "the id is lower than the one before; sort the file by id"
            raise file.error(listing.line, problem)
        elif None not in (listing.source, current.source) and listing.source != current.source:
            problem = "two sources have one id; read each run's file on its own"
            raise file.error(listing.line, problem)
        else:
            if current.hypotheses is not gathered:
                gathered = [*current.hypotheses]
            gathered += listing.hypotheses
            unusable = current.unusable + listing.unusable
            current = current._replace(hypotheses=gathered, unusable=unusable)
        if limit and len(current.hypotheses) > limit:
            raise file.error(
                current.line, f"the list has more hypotheses than --per-source {limit}"
            )
        if len(current.hypotheses) > MAX_HYPOTHESES:
            problem = f"the list is over the limit of {MAX_HYPOTHESES:,} hypotheses"
            raise file.error(current.line, problem)
    if current:
        yield current


def _pair_with_sources(
    listings: Iterator[Listing], reader: Reader, sources: Sources
) -> Iterator[tuple[str, Listing]]:
    """Yield each source with its listing, which is empty where the file has none."""
    file = reader.file
    # An empty file is a failed run, not a run that skipped every sentence.
    listing = next(listings, None) if reader.has_ids else None
    if listing is None:
        for source, listing in in_lockstep([(sources.name, sources), (file.name, listings)]):
            if listing.source and listing.source != source and file.kind in (Kind.JSON, *TABLES):
                _check_source(listing, source, file, sources.name)
            yield source, listing
        return
    number = -1
    for number, source in enumerate(sources):
        if listing and listing.number == number:
            yield source, listing
            listing = next(listings, None)
        else:
            yield source, Listing(number, 0, [])
    if listing:
        last = max(rest.number for rest in chain([listing], listings))
        raise InputError(
            f"{sources.name} has {number + 1:,} sentences, but {file.name} has lists for"
            f" {last + 1:,}; they must match one for one"
        )


def _check_source(listing: Listing, source: str, file: TextFile, sources_name: str) -> None:
    """Let a list's own source be tokenised otherwise or have a prompt, but not be another."""
    from rapidfuzz import fuzz

    listed = listing.source or ""
    squeezed = ("".join(text.lower().split())[:2000] for text in (listed, source))
    if fuzz.partial_ratio(*squeezed) < _SAME_SOURCE:
        raise file.error(
            listing.line,
            f"the list is for {quote(listed)}, but {sources_name} has {quote(source)} there;"
            " put both in one order",
        )


def _pair_with_listed_sources(
    listings: Iterable[Listing], reader: Reader, needed: bool
) -> Iterator[tuple[str, Listing]]:
    """Yield each listing with the source that it carries, and an empty one for a skipped number."""
    file, expected, sample = reader.file, 0, list[str]()
    for listing in listings:
        if listing.number - expected > _WIDEST_GAP:
            raise file.error(listing.line, f"the id skips {listing.number - expected:,} sentences")
        for number in range(expected, listing.number):
            yield "", Listing(number, 0, [], "")
        expected = listing.number + 1
        if listing.source is None and needed:
            problem = "the list does not say what its source is; give --source"
            raise file.error(listing.line, problem)
        source = listing.source or ""
        if reader.text is Text.MARKED and may_have_marks(source):
            is_decoded = file.kind not in (Kind.JSON, *TABLES) or SUBWORD_MARK.search(source)
            source = remove_marks(source) if is_decoded else source
        if listing.number < _SOURCES_CHECKED:
            sample.append(source)
        yield source, listing
    if not reader.options.raw:
        deque(checked_sources(file.name, sample), maxlen=0)
