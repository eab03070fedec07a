"""BLEU (Papineni et al. 2002), from sacreBLEU, on the tokens as they are."""

from collections.abc import Sequence

from rerank.errors import needs_extra
from rerank.metrics.metric import Matrix, Metric, PlainScore, Statistics
from rerank.text import AnnotatedSentence


class Bleu(Metric):
    """Statistics are the hypothesis's and the reference's length, then matches and n-grams."""

    name = "bleu"
    label = "BLEU"
    smoothed = True

    def __init__(self) -> None:
        with needs_extra("bleu"):
            import sacrebleu
        self._version = sacrebleu.__version__
        self._bleu = sacrebleu.BLEU(tokenize="none", force=True, effective_order=True)

    def _settings(self) -> dict[str, object]:
        return {"tok": "none", "smooth": "exp", "sacrebleu": self._version}

    def statistics(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[Statistics]:
        references = sentence.references()
        scores = (self._bleu.sentence_score(text, references) for text in hypotheses)
        return [[s.sys_len, s.ref_len, *s.counts, *s.totals] for s in scores]

    def summarize(self, total: Statistics) -> PlainScore:
        counts = list(map(round, total))
        return PlainScore(
            self._bleu.compute_bleu(counts[2:6], counts[6:], *counts[:2], "exp").score
        )

    def evaluate(self, totals: Matrix) -> Matrix:
        import numpy as np

        matches, ngrams = totals[:, 2:6], totals[:, 6:]
        # sacreBLEU's smoothing: each order with no match counts half as much as the one before.
        smoothed = np.where(matches > 0, matches, 0.5 ** np.cumsum(matches == 0, axis=1))
        logs = np.log(smoothed / np.where(ngrams > 0, ngrams, 1)).mean(axis=1)
        brevity = np.minimum(0, 1 - totals[:, 1] / np.where(totals[:, 0] > 0, totals[:, 0], 1))
        return np.where(ngrams.all(axis=1) & matches.any(axis=1), 100 * np.exp(brevity + logs), 0)

    def sentence_scores(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[float]:
        """Score each hypothesis, without the orders that a short sentence cannot have."""
        references = sentence.references()
        return [self._bleu.sentence_score(text, references).score for text in hypotheses]
