"""The statistics of corpora, as tables."""

from collections.abc import Mapping

from rerank.corpus import CorpusStatistics
from rerank.corpus.statistics import OPERATIONS
from rerank.report.tables import Table


def rates_table(corpora: Mapping[str, CorpusStatistics]) -> Table:
    rows = []
    for name, statistics in corpora.items():
        rates = (
            statistics.word_error_rate,
            statistics.sentence_error_rate,
            *statistics.shares.values(),
        )
        sizes = (statistics.sentences, statistics.tokens)
        rows.append([name, *(f"{n:,}" for n in sizes), *(f"{rate:.2%}" for rate in rates)])
    return Table(["corpus", "sentences", "tokens", "WER", "SER", *OPERATIONS], rows)


def frequent_edits_table(name: str, statistics: CorpusStatistics, top: int) -> Table:
    rows = [
        [old or "(nothing)", new or "(nothing)", f"{count:,.1f}".removesuffix(".0")]
        for old, new, count in statistics.commonest(top)
    ]
    return Table([f"in {name}", "becomes", "count"], rows, 2)


def as_record(name: str, statistics: CorpusStatistics, top: int) -> dict[str, object]:
    return {
        "corpus": name,
        "sentences": statistics.sentences,
        "tokens": statistics.tokens,
        "word_error_rate": statistics.word_error_rate,
        "sentence_error_rate": statistics.sentence_error_rate,
        **statistics.shares,
        "edits": statistics.commonest(top),
    }
