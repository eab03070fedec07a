"""Cleaning lists that are in memory: a caller's, or a generator's."""

from collections.abc import Iterable, Iterator, Sequence

from rerank.batching import batched_to_fault
from rerank.nbest.cleaning.cleaner import STUDIED, Cleaner
from rerank.nbest.list_kinds import look_like_samples
from rerank.nbest.listing import ListOptions, Text
from rerank.nbest.lists import ListKind, NBest


class ListCleaner:
    """This cleans batch after batch as a file's lists are cleaned, with one summary at the end.

    Texts keep their spacing and their order. A named system that abstains gets an empty text.
    """

    def __init__(self, name: str, *, sampled: bool | None = None, chatty: bool = False) -> None:
        options = ListOptions(raw=True, clean=True)
        text = Text.CHAT if chatty else Text.MARKED
        self._cleaner = Cleaner(name, "the sources", text, options, may_translate=True)
        self._count, self._sampled = 0, sampled

    def clean(self, batch: Sequence[NBest]) -> list[NBest]:
        if not self._count:
            self._cleaner.study(batch)
        if self._sampled is None:
            beams = [nbest.columns for nbest in batch if nbest.kind is ListKind.BEAM]
            self._sampled = look_like_samples(beams)
        return [self._cleaned(nbest) for nbest in batch]

    def _cleaned(self, nbest: NBest) -> NBest:
        mend, number = self._cleaner.mend, self._count
        self._count += 1
        texts = [mend(nbest.source, text, number) for text in nbest.columns.texts]
        self._cleaner.order.check(
            nbest.source, (texts[0] or nbest.columns.texts[0]) if texts else ""
        )
        hypotheses = nbest.columns.with_texts([text or "" for text in texts])
        if nbest.systems:
            return nbest.replace(hypotheses=hypotheses)
        kept = hypotheses.among([index for index, text in enumerate(texts) if text is not None])
        return nbest.replace(hypotheses=kept, sampled=nbest.sampled or self._sampled)

    def report(self) -> None:
        self._cleaner.report(self._count)


def clean_lists(
    lists: Iterable[NBest],
    name: str = "the lists",
    *,
    sampled: bool | None = None,
    chatty: bool = False,
) -> Iterator[NBest]:
    """Yield the same lists, cleaned as a file's are, with one summary at the end."""
    cleaner = ListCleaner(name, sampled=sampled, chatty=chatty)
    for batch in batched_to_fault(lists, STUDIED):
        yield from cleaner.clean(batch)
    cleaner.report()
