"""Reading n-best lists of any format."""

from collections.abc import Iterable, Iterator
from itertools import tee

from rerank.errors import InputError
from rerank.nbest.cleaning.cleaner import Cleaner
from rerank.nbest.listing import Listing, ListOptions, Text
from rerank.nbest.lists import NBest, unpacked
from rerank.nbest.pairing import merged, with_own_sources_checked, with_sources, without_gaps
from rerank.nbest.recognition import check_keys, find_reader
from rerank.text.corpora.checks import checked_sources
from rerank.text.corpora.sources import Sources
from rerank.text.files import TABLES, Kind, Readable, TextFile
from rerank.text.marks import SUBWORD_MARK, may_have_marks, remove_marks


def read_nbest(
    file: Readable, source: Readable | None = None, options: ListOptions | None = None
) -> Iterator[NBest]:
    """One list for each source, in order, best first, in constant memory.

    `source` is a file of sentences or a corpus. It is needed unless the lists carry their sources,
    and takes their place if they do. A sentence with no list gets an empty one, and a warning.
    """
    return (unpacked(nbest) for nbest in read_packed(file, source, options or ListOptions()))


def read_packed(file: Readable, source: Readable | None, options: ListOptions) -> Iterator[NBest]:
    """As `read_nbest`, but the hypotheses may be `Packed`."""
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
    """Without `need_sources`, a list whose source is unknown gets an empty one.

    Unless the file is `alone`, options that its format does not use may be for the others.
    """
    reader = find_reader(file, options, sources)
    if alone:
        check_keys(options, [reader])
    listings = merged(reader.read(), file, options.per_source)
    pairs: Iterable[tuple[str, Listing]]
    if sources is None:
        pairs = (
            (_own_source(listing, file, reader.text, need_sources), listing)
            for listing in without_gaps(listings, file)
        )
        if not options.raw:
            pairs = _with_tokens_checked(pairs, file.name)
    else:
        pairs = with_sources(listings, file.name, (sources.name, sources), has_ids=reader.has_ids)
        if file.kind in (Kind.JSON, *TABLES) and not reader.has_ids:
            pairs = with_own_sources_checked(pairs, file, sources.name)
    against = sources.name if sources else "its sources"
    return _cleaned(pairs, file, Cleaner(file.name, against, reader.text, options))


def _with_tokens_checked(
    pairs: Iterable[tuple[str, Listing]], name: str
) -> Iterator[tuple[str, Listing]]:
    first, second = tee(pairs)
    sources = checked_sources(name, (source for source, _ in first))
    return zip(sources, (listing for _, listing in second), strict=True)


def _cleaned(
    pairs: Iterable[tuple[str, Listing]], file: TextFile, cleaner: Cleaner
) -> Iterator[NBest]:
    total = 0
    with cleaner.inspector.explaining():
        for source, listing, is_fit in cleaner.screen(cleaner.study(pairs)):
            try:
                nbest = cleaner.clean(source, listing, is_fit)
            except InputError as error:
                raise file.error(listing.line, str(error)) from None
            total += 1
            yield nbest
    cleaner.report(total)


def _own_source(listing: Listing, file: TextFile, text: Text, needed: bool) -> str:
    if listing.source is None and needed:
        raise file.error(listing.line, "the list does not say what its source is; give --source")
    source = listing.source or ""
    as_decoded = text is Text.MARKED and (
        file.kind not in (Kind.JSON, *TABLES) or SUBWORD_MARK.search(source)
    )
    return remove_marks(source) if as_decoded and may_have_marks(source) else source
