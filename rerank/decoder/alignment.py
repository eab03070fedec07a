"""Word alignment of a parallel corpus, and the phrase tables that follow from it."""

from collections.abc import Iterable, Sequence

from rerank import _native
from rerank.decoder.lexicon import Lexicon
from rerank.decoder.phrase_table import PhraseTable
from rerank.errors import InputError
from rerank.executor import count_jobs

TABLE_FEATURES = ("phrase-inverse", "lexical-inverse", "phrase-direct", "lexical-direct")
_DISCOUNT = 0.9
"""Most pairs are seen once, so each gives up this much of its count to the lexical weights."""


class AlignedCorpus:
    """Pairs of a source and its correction, with links between their words.

    Words far from any change are linked to their copies. The stretches around changes are aligned
    by IBM Model 1 and then an HMM, in both directions, and symmetrised by grow-diag-final-and.
    """

    def __init__(self, pairs: Iterable[tuple[str, str]], *, jobs: int | None = None) -> None:
        self._native = _native.ParallelCorpus()
        self._size = 0
        for source, target in pairs:
            self._native.add(source, target)
            self._size += 1
        self._native.align(count_jobs(jobs))

    def __len__(self) -> int:
        return self._size

    def links(self, pair: int) -> list[tuple[int, int]]:
        """Return the linked source and target positions of one pair, sorted."""
        return self._native.links(pair)

    def lexicon(self, pairs: Sequence[int] | None = None) -> Lexicon:
        """Estimate word translation probabilities from these pairs, or from all."""
        return Lexicon(self._native.lexical_table(range(self._size) if pairs is None else pairs))

    def phrase_table(
        self,
        pairs: Sequence[int] | None = None,
        *,
        max_length: int = 7,
        longest_singleton: int = 100,
    ) -> PhraseTable:
        """Extract the phrase table of these pairs, or of all (Koehn, Och and Marcu 2003).

        Its scores are p(source | target), lex(source | target), p(target | source) and
        lex(target | source). Every source word can stay as it is.
        A source phrase that occurs once is left out if it has over `longest_singleton` words.
        """
        if not 1 <= max_length <= 100:
            raise InputError("max_length must be from 1 to 100")
        chosen = range(self._size) if pairs is None else pairs
        return PhraseTable(
            self._native.phrase_table(chosen, max_length, _DISCOUNT, longest_singleton)
        )
