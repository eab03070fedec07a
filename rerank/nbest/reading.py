"""Reading n-best lists into records: recognising the format, and pairing lists with sources."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import cast

from rerank.errors import InputError, OptionError
from rerank.nbest.cleaning.cleaner import STUDIED, Cleaner
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.list_kinds import with_kinds
from rerank.nbest.listing import Listing, ListOptions, Reader
from rerank.nbest.lists import MAX_HYPOTHESES, NBest
from rerank.nbest.pairing import pair_with_listed_sources, pair_with_sources
from rerank.registry import FORMATS
from rerank.text.corpora.sources import Sources, say_if_raw
from rerank.text.files import Kind, Readable, TextFile, first_record, quote
from rerank.text.raw_or_tokens import looks_raw
from rerank.text.sentences import as_sentence


def read_nbest(
    file: Readable, source: Readable | None = None, options: ListOptions | None = None
) -> Iterator[NBest]:
    """Yield one list for each source, in order, best first. Raw text stays raw.

    `source` is a file of sentences or a corpus. It is needed unless the lists carry their sources,
    and takes their place if they do. Files that both have ids are paired by them.
    """
    options = options or ListOptions()
    return read_lists(TextFile.of(file), read_sources(source, options), options)


def read_sources(file: Readable | None, options: ListOptions) -> Sources | None:
    if file is None:
        return None
    return Sources.read(file, raw=options.raw, column=options.source_column)


def read_lists(
    file: TextFile,
    sources: Sources | None,
    options: ListOptions,
    *,
    need_sources: bool = True,
    alone: bool = True,
    only_best: bool = False,
) -> Iterator[NBest]:
    """Read an open file. Without `need_sources`, a list whose source is unknown gets an empty one.

    Unless the file is `alone`, options that its format does not use may be for the others.
    `only_best` says that no more than each list's best hypothesis will be used.
    """
    options = options.for_sources(sources)
    reader = find_reader(file, options, sources)
    if alone:
        check_keys(options, [reader])
    listings = _merge_runs(reader.read(), file, options.per_source)
    listings = with_kinds(listings if sources else _refusing_scattered(listings, file), reader)
    if sources:
        pairs = pair_with_sources(listings, reader, sources)
    else:
        pairs = pair_with_listed_sources(listings, reader, need_sources)
    return _as_records(pairs, reader, only_best)


def _as_records(
    pairs: Iterator[tuple[str, Listing]], reader: Reader, only_best: bool
) -> Iterator[NBest]:
    """Settle whether the text is raw, from the sources or else the hypotheses, and clean it."""
    file, sources = reader.file, reader.sources
    raw = sources.raw if sources else reader.options.raw
    if raw is None:
        head = list(islice(pairs, STUDIED))
        pairs = chain(head, pairs)
        raw = file.kind is Kind.ESSAYS or looks_raw([source for source, _ in head])
        if raw is None:
            raw = looks_raw([entry.text for _, row in head for entry in row.hypotheses[:1]])
        say_if_raw(file.name, raw)
    if not (raw or sources):
        pairs = (_in_tokens(source, listing, file) for source, listing in pairs)
    against = sources.name if sources else "its sources"
    options = replace(reader.options, raw=bool(raw))
    # The logs of translation toolkits are also read for their scores alone.
    may_translate = reader.has_ids and file.kind is not Kind.JSON
    cleaner = Cleaner(file.name, against, reader.text, options, may_translate=may_translate)
    yield from cleaner.clean_listings(pairs, file, only_best)


def _in_tokens(source: str, listing: Listing, file: TextFile) -> tuple[str, Listing]:
    try:
        return as_sentence(source), listing
    except InputError as error:
        raise file.error(listing.line, str(error)) from None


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


def _refusing_scattered(listings: Iterable[Listing], file: TextFile) -> Iterator[Listing]:
    """Refuse a sentence's id that comes back after other ids, with only a part of its list.

    Where there are sources, their number or their ids show that.
    """
    seen = set[int]()
    for listing in listings:
        if listing.id is not None and listing.is_part and listing.source:
            if (key := hash((listing.id, listing.source))) in seen:
                problem = f"the id {quote(str(listing.id))} comes back; sort the file by id"
                raise file.error(listing.line, problem)
            seen.add(key)
        yield listing
