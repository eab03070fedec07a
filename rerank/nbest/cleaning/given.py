"""Cleaning lists that are in memory: a caller's, or a generator's."""

from collections.abc import Iterable, Iterator
from itertools import tee

from rerank.nbest.cleaning.cleaner import Cleaner
from rerank.nbest.listing import Listing, ListOptions, Text
from rerank.nbest.lists import NBest


def clean_lists(
    lists: Iterable[NBest],
    name: str = "the lists",
    *,
    sampled: bool | None = None,
    chatty: bool = False,
) -> Iterator[NBest]:
    """The same lists, cleaned as a file's are, with one summary at the end.

    Texts keep their spacing and their order. A named system with no say gets an empty text.
    """
    options = ListOptions(sampled=sampled, raw=True, clean=True)
    cleaner = Cleaner(name, "the sources", Text.CHAT if chatty else Text.MARKED, options)
    lists, again = tee(lists)
    listings = ((own.source, Listing(0, 0, [*own.hypotheses], None, own.sampled)) for own in again)
    number = -1
    for number, (nbest, _) in enumerate(
        zip(lists, cleaner.study(listings, hint=False), strict=True)
    ):
        texts = [cleaner.mend(nbest.source, own.text, number) for own in nbest.hypotheses]
        kept = tuple(
            own._replace(text=text or "")
            for own, text in zip(nbest.hypotheses, texts, strict=True)
            if text is not None or nbest.systems
        )
        yield nbest._replace(hypotheses=kept, sampled=nbest.sampled or cleaner.sampled)
    cleaner.report(number + 1)
