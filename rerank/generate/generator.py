"""The base class of generators."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from rerank import storage
from rerank.errors import RerankError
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
        lists = list(self.nbest([record.source for record in batch], k))
        if [nbest.source.split() for nbest in lists] != [record.source.split() for record in batch]:
            name = type(self).__name__
            raise RerankError(f"the generator {name} must give one list for each source, in order")
        return [
            record.replace(source=nbest.source, hypotheses=nbest.columns, sampled=nbest.sampled)
            for record, nbest in zip(batch, lists, strict=True)
        ]

    def finish(self) -> None:  # noqa: B027 (Few have anything to say.)
        """Give any warnings about the whole run."""
