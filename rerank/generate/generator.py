"""What every generator is."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

from rerank import system
from rerank.nbest import NBest


@dataclass
class Generator(ABC):
    argument: str = ""
    """What follows the colon in `--generator NAME:ARGUMENT`."""
    model: "system.Model | None" = None
    beam: int | None = None
    jobs: int | None = None

    @abstractmethod
    def nbest(self, sources: Iterable[str], k: int) -> Iterable[NBest]:
        """For each tokenised sentence in turn, a list of up to k tokenised hypotheses."""
