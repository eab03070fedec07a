"""Phrase tables."""

from rerank import _native
from rerank.errors import located
from rerank.text.files.binary_models import BinaryModel, Image
from rerank.text.files.inputs import Readable, TextFile


class PhraseTable(BinaryModel):
    """Source phrases, each with its possible corrections and their scores."""

    def __init__(self, image: Image) -> None:
        super().__init__(image)
        self._native = _native.PhraseTable(image)

    @classmethod
    def from_moses(cls, file: Readable, *, scores: int = 4) -> "PhraseTable":
        """Read a Moses text table with this many probabilities for each pair."""
        file = TextFile.of(file)
        reader = _native.MosesTableReader(scores)
        for block in file.blocks():
            with located(file.name):
                reader.feed(block)
        with located(file.name):
            return cls(reader.finish())

    def __len__(self) -> int:
        """The number of phrase pairs."""
        return self._native.size

    @property
    def width(self) -> int:
        """The number of scores that each pair has."""
        return self._native.width

    def filled_up(self, other: "PhraseTable") -> "PhraseTable":
        """With the pairs that only `other` has, marked by a last score (Bisazza et al. 2011)."""
        return PhraseTable(self._native.fill_up(other._native))

    def options(self, source: str) -> dict[str, list[float]]:
        """The natural logs of the scores of each target phrase."""
        return dict(self._native.look_up(source))
