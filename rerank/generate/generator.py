"""The base class of generators."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from rerank import storage
from rerank.generate.contract import checked_lists
from rerank.nbest import NBest


@dataclass
class Generator(ABC):
    """A maker of lists from sources. Its fields that are a `setting` become flags."""

    argument: str = ""
    """What follows the colon in `--generator NAME:ARGUMENT`."""
    model: "storage.Model | None" = None
    beam: int | None = None
    jobs: int | None = None

    @abstractmethod
    def nbest(self, sources: Iterable[str], k: int) -> Iterable[NBest]:
        """Give each tokenised sentence in turn a list of up to k tokenised hypotheses."""

    def start(self) -> Self:
        """Return the generator for one run."""
        return self

    def fill(self, batch: Sequence[NBest], k: int) -> list[NBest]:
        """Give each record its hypotheses."""
        sources = [record.source for record in batch]
        lists = self.nbest(sources, k)
        if not type(self).__module__.startswith("rerank."):
            lists = checked_lists(type(self).__name__, lists, sources, k)
        return [
            record.replace(source=nbest.source, hypotheses=nbest.columns, sampled=nbest.sampled)
            for record, nbest in zip(batch, lists, strict=True)
        ]

    def finish(self) -> None:  # noqa: B027 (Few have anything to say.)
        """Give any warnings about the whole run."""
