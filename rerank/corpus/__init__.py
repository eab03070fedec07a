"""Measuring, dividing, selecting and mining corpora."""

from rerank.corpus.edit_counts import EditCounts
from rerank.corpus.error_rate import error_rate, raise_error_rate
from rerank.corpus.folds import split_folds
from rerank.corpus.statistics import CorpusStatistics

__all__ = ["CorpusStatistics", "EditCounts", "error_rate", "raise_error_rate", "split_folds"]
