"""Putting listings in order without holding them in memory."""

import marshal
from collections.abc import Iterable, Iterator
from contextlib import closing

from rerank.errors import RerankError
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing


def by_number(listings: Iterable[Listing]) -> Iterator[Listing]:
    """Sort the listings stably, through a temporary database that spills to disk."""
    import sqlite3

    def as_row(listing: Listing) -> tuple[int, bytes]:
        number, line, hypotheses, *rest = listing
        plain = [(text, score, dict(features)) for text, score, features in hypotheses]
        return number, marshal.dumps((line, plain, *rest))

    try:
        with closing(sqlite3.connect("", check_same_thread=False)) as database:
            database.execute("CREATE TABLE listings (number INTEGER, fields BLOB)")
            database.executemany("INSERT INTO listings VALUES (?, ?)", map(as_row, listings))
            for number, fields in database.execute("SELECT * FROM listings ORDER BY number, rowid"):
                line, hypotheses, *rest = marshal.loads(fields)
                yield Listing(number, line, list(map(Hypothesis._make, hypotheses)), *rest)
    except sqlite3.OperationalError as error:
        raise RerankError(f"cannot sort the lists in a temporary file: {error}") from None
