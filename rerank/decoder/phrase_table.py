"""The phrase table, which gives the decoder its options for each source phrase."""

from rerank import _native
from rerank.text.files import Readable, TextFile
from rerank.text.files.binary_models import BinaryModel


class PhraseTable(BinaryModel[_native.PhraseTable]):
    """Source phrases, each with its possible corrections and their scores."""

    _opener = _native.PhraseTable

    @classmethod
    def from_moses(
        cls, file: Readable, *, scores: int = 4, longest: int | None = None
    ) -> "PhraseTable":
        """Read a Moses text table with this many probabilities for each pair.

        Source phrases of over `longest` words are left out.
        """
        limit = _native.MAX_TOKENS if longest is None else longest
        return cls._read(TextFile.of(file), _native.MosesTableReader(scores, limit))

    def __len__(self) -> int:
        """Return the number of phrase pairs."""
        return self._native.size

    @property
    def width(self) -> int:
        """Return the number of scores that each pair has."""
        return self._native.width

    def filled_up(self, other: "PhraseTable") -> "PhraseTable":
        """Add the pairs that only `other` has, marked by a last score (Bisazza et al. 2011)."""
        return PhraseTable(self._native.fill_up(other._native))

    def options(self, source: str) -> dict[str, list[float]]:
        """Return each target phrase for this source, with the natural logs of its scores."""
        return dict(self._native.look_up(source))
