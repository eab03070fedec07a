"""Measuring, dividing, selecting and mining corpora."""

from typing import TYPE_CHECKING

from rerank.corpus.error_rate import error_rate, raise_error_rate
from rerank.corpus.folds import split_folds
from rerank.corpus.statistics import CorpusStatistics
from rerank.lazy import lazy_names

if TYPE_CHECKING:
    from rerank.corpus.mining import MinedPair, Mining, MiningSettings
    from rerank.corpus.moore_lewis import cross_entropy_differences
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "mining": ["MinedPair", "Mining", "MiningSettings"],
            "moore_lewis": ["cross_entropy_differences"],
        },
    )

__all__ = [
    "CorpusStatistics",
    "MinedPair",
    "Mining",
    "MiningSettings",
    "cross_entropy_differences",
    "error_rate",
    "raise_error_rate",
    "split_folds",
]
