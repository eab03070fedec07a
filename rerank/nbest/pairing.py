"""Pairing a file's lists with their sources: by id, by number, or in order."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import attrgetter

from rerank._native import word_overlap
from rerank.errors import InputError
from rerank.nbest.listing import Listing, Reader, Text
from rerank.text.corpora.pairing import Id, id_key, pair_by_id
from rerank.text.corpora.sources import Sources
from rerank.text.files import TABLES, Kind, in_lockstep, quote
from rerank.text.marks import SUBWORD_MARK, may_have_marks, remove_marks
from rerank.text.sentences import alphanumeric

_WIDEST_GAP = 1_000_000
_SAME_SOURCE = 70
"""From this similarity, out of 100, a list's source is taken for the one in the sources."""
_MOST_SKIPPED = 0.1
"""A run may skip this share of its sentences, or two. One that lacks more was cut short."""


def pair_with_sources(
    listings: Iterator[Listing], reader: Reader, sources: Sources
) -> Iterator[tuple[str, Listing]]:
    """Yield each source with its listing, which has the source's id if there is one."""
    head = list(islice(listings, 100))
    listings, file = chain(head, listings), reader.file
    has_ids = bool(head) and head[0].id is not None
    if has_ids and not reader.has_ids and sources.has_ids and _shares_ids(head, sources):
        names = sources.name, file.name
        pairs = pair_by_id(
            sources.entries, listings, attrgetter("id"), names, may_lack=reader.may_skip
        )
    elif reader.has_ids and head:  # An empty file is a failed run, not one that skipped everything.
        pairs = _pair_by_number(listings, reader, sources)
    else:
        if has_ids and all(_numbers_in(listing.id) for listing in head):
            first = min(_numbers_in(listing.id)[-1] for listing in head)
            listings = _in_order_of_ids(listings, first, iter(sources.copy()))
        entries = sources.copy().entries
        rows = in_lockstep([(sources.name, sources), (file.name, listings)])
        pairs = ((next(entries), listing) for _, listing in rows)
    number, absent = 0, list[int]()
    for number, ((source, id), listing) in enumerate(pairs, 1):
        if listing is None:
            absent += [number] if source.strip() else []
            listing = Listing(number - 1, 0, [])
        elif listing.source and listing.source != source and file.kind in (Kind.JSON, *TABLES):
            _check_source(listing, source, reader, sources.name)
        yield source, listing if id is None or id == listing.id else listing._replace(id=id)
    if len(absent) > (max(2, _MOST_SKIPPED * number) if reader.may_skip else 0):
        raise InputError(
            f"{file.name} has no list for {len(absent):,} of the {number:,} sentences of"
            f" {sources.name}, from sentence {absent[0]}; was the run cut short?"
        )


def _shares_ids(head: Sequence[Listing], sources: Sources) -> bool:
    """Tell whether to pair by id.

    It is not so if both files have the same sentences in order,
    and one file's ids only count them, or repeat as a writer's do.
    """
    rows = [*zip(sources.peek_entries(len(head)), head, strict=False)]
    ours, theirs = [id_key(id) for (_, id), _ in rows], [id_key(row.id) for _, row in rows]
    are_same = (alphanumeric(row.source or "") == alphanumeric(text) for (text, _), row in rows)
    name_sentences = all(
        len({*ids}) == len(ids) and ids != [*range(len(ids))] for ids in (ours, theirs)
    )
    return ours == theirs or name_sentences or not all(are_same)


def _numbers_in(id: Id) -> list[int]:
    return [id] if isinstance(id, int) else [*map(int, re.findall(r"\d{1,30}", id or ""))]


def _in_order_of_ids(
    listings: Iterator[Listing], first: int, sources: Iterator[str]
) -> Iterator[Listing]:
    """Order listings for sources with no ids, by their ids or as they are, whichever fits better.

    They are held in memory from the first whose id is not the next number.
    """
    for expected, listing in enumerate(listings, first):
        source = next(sources, "")
        is_next = listing.id == expected or _numbers_in(listing.id)[-1:] == [expected]
        if not is_next and listing.source != source:
            break
        yield listing
    else:
        return
    rest, texts = [listing, *listings], [source, *sources]

    def fit(order: Sequence[Listing]) -> float:
        likest = (row.source or "".join(h.text for h in row.hypotheses[:1]) for row in order)
        return sum(map(word_overlap, texts, likest))

    yield from max(sorted(rest, key=lambda row: _numbers_in(row.id)), rest, key=fit)


def _pair_by_number(
    listings: Iterator[Listing], reader: Reader, sources: Sources
) -> Iterator[tuple[tuple[str, Id], Listing | None]]:
    listing, number = next(listings, None), -1
    for number, source in enumerate(sources.entries):
        if listing and listing.number == number:
            yield source, listing
            listing = next(listings, None)
        else:
            yield source, None
    if listing:
        last = max(rest.number for rest in chain([listing], listings))
        raise InputError(
            f"{sources.name} has {number + 1:,} sentences, but {reader.file.name} has lists for"
            f" {last + 1:,}; they must match one for one"
        )


def _check_source(listing: Listing, source: str, reader: Reader, sources_name: str) -> None:
    """Let a list's own source be tokenised otherwise or have a prompt, but not be another."""
    from rapidfuzz import fuzz

    listed = listing.source or ""
    squeezed = ("".join(text.lower().split())[:2000] for text in (listed, source))
    if source and fuzz.partial_ratio(*squeezed) < _SAME_SOURCE:
        raise reader.file.error(
            listing.line,
            f"the list is for {quote(listed)}, but {sources_name} has {quote(source)} there;"
            " put both in one order, or give both the same ids",
        )


def pair_with_listed_sources(
    listings: Iterable[Listing], reader: Reader, needed: bool
) -> Iterator[tuple[str, Listing]]:
    """Yield each listing with the source that it carries, and an empty one for a skipped number."""
    file, expected = reader.file, 0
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
        yield source, listing
