"""Pairing the listings of a file with their sources, so that there is one for each."""

from collections.abc import Iterable, Iterator
from itertools import chain

from rerank.errors import InputError
from rerank.nbest.listing import Listing
from rerank.nbest.lists import MAX_HYPOTHESES
from rerank.text.files import TextFile, in_lockstep, quote

_WIDEST_GAP = 1_000_000


def merged(
    listings: Iterable[Listing], file: TextFile, most: int | None = None
) -> Iterator[Listing]:
    """One listing for each number that has any. None may have over the `most` that was given."""
    current = None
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
            both = current.hypotheses if type(current.hypotheses) is list else [*current.hypotheses]
            both += listing.hypotheses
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
    listings: Iterator[Listing], name: str, sources: tuple[str, Iterable[str]], *, has_ids: bool
) -> Iterator[tuple[str, Listing]]:
    """Each source with its listing, which is empty where the file has none."""
    if not has_ids:
        for source, listing in in_lockstep([sources, (name, listings)]):
            yield source, listing
        return
    listing, number = next(listings, None), -1
    if listing is None:  # An empty file is a failed run, not a run that skipped every sentence.
        yield from with_sources(listings, name, sources, has_ids=False)
        return
    for number, source in enumerate(sources[1]):
        if listing and listing.number == number:
            yield source, listing
            listing = next(listings, None)
        else:
            yield source, Listing(number, 0, [])
    if listing:
        last = max(found.number for found in chain([listing], listings))
        raise InputError(
            f"{sources[0]} has {number + 1:,} sentences, but {name} has lists for {last + 1:,};"
            " they must match one for one"
        )


def with_own_sources_checked(
    pairs: Iterable[tuple[str, Listing]], file: TextFile, name: str
) -> Iterator[tuple[str, Listing]]:
    """A list's own source may be tokenised otherwise or have a prompt, but not be another."""
    for source, listing in pairs:
        if listing.source and listing.source != source:
            from rapidfuzz import fuzz

            own, given = ("".join(text.lower().split())[:2000] for text in (listing.source, source))
            if fuzz.partial_ratio(own, given) < 70:
                raise file.error(
                    listing.line,
                    f"the list is for {quote(listing.source)}, but {name} has {quote(source)}"
                    " there; put both in one order",
                )
        yield source, listing


def without_gaps(listings: Iterable[Listing], file: TextFile) -> Iterator[Listing]:
    """With no sources to go by, an empty listing for each number that is skipped."""
    expected = 0
    for listing in listings:
        if listing.number - expected > _WIDEST_GAP:
            raise file.error(listing.line, f"the id skips {listing.number - expected:,} sentences")
        for number in range(expected, listing.number):
            yield Listing(number, 0, [], "")
        yield listing
        expected = listing.number + 1
