"""Pairing the listings of a file with their sources, so that there is one for each."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain

from rerank.errors import InputError
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing, Reader, Text
from rerank.nbest.lists import MAX_HYPOTHESES
from rerank.text.corpora.checks import checked_sources
from rerank.text.corpora.sources import Sources
from rerank.text.files import TABLES, Kind, TextFile, in_lockstep, quote
from rerank.text.marks import SUBWORD_MARK, may_have_marks, remove_marks

_WIDEST_GAP = 1_000_000
_CHECKED = 1000
"""So many sources at the start are checked for being tokenised."""


def merged(
    listings: Iterable[Listing], file: TextFile, most: int | None = None
) -> Iterator[Listing]:
    """Yield one listing for each number that has any. None may have over `most` hypotheses."""
    current, gathered = None, list[Hypothesis]()
    for listing in listings:
        if current is None or listing.number > current.number:
            if current:
                yield current
            current = listing
        elif listing.number < current.number:
            raise file.error(
                listing.line, "the id is lower than the one before; sort the file by id"
            )
        elif None not in (listing.source, current.source) and listing.source != current.source:
            raise file.error(
                listing.line, "two sources have one id; read each run's file on its own"
            )
        else:
            both = gathered if current.hypotheses is gathered else [*current.hypotheses]
            both += listing.hypotheses
            gathered = both
            current = current._replace(
                hypotheses=both, unusable=current.unusable + listing.unusable
            )
        if most and len(current.hypotheses) > most:
            raise file.error(current.line, f"the list has more hypotheses than --per-source {most}")
        if len(current.hypotheses) > MAX_HYPOTHESES:
            raise file.error(
                current.line, f"the list is over the limit of {MAX_HYPOTHESES:,} hypotheses"
            )
    if current:
        yield current


def with_sources(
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
    if (
        fuzz.partial_ratio(*("".join(text.lower().split())[:2000] for text in (listed, source)))
        < 70
    ):
        raise file.error(
            listing.line,
            f"the list is for {quote(listed)}, but {sources_name} has {quote(source)} there;"
            " put both in one order",
        )


def with_own_sources(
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
            raise file.error(
                listing.line, "the list does not say what its source is; give --source"
            )
        source = listing.source or ""
        if reader.text is Text.MARKED and may_have_marks(source):
            is_decoded = file.kind not in (Kind.JSON, *TABLES) or SUBWORD_MARK.search(source)
            source = remove_marks(source) if is_decoded else source
        if listing.number < _CHECKED:
            sample.append(source)
        yield source, listing
    if not reader.options.raw:
        deque(checked_sources(file.name, sample), maxlen=0)
