"""How far scores can be trusted: confidence intervals, and tests against a baseline."""

from collections.abc import Sequence

import numpy as np

from rerank.errors import InputError
from rerank.metrics.metric import Matrix, Metric, Statistics

_SIGN_TEST_SAMPLES = 100


def bootstrap(
    metric: Metric, rows: Sequence[Statistics], *, samples: int = 1000, seed: int = 0
) -> Matrix:
    """Score test sets drawn with replacement. One seed draws the same sets for every system."""
    if not len(rows) or samples < 1:
        raise InputError("resampling needs at least one sentence and one sample")
    random, matrix = np.random.default_rng(seed), np.asarray(rows, np.float64)
    size = len(matrix)
    draws = (np.bincount(random.integers(size, size=size), minlength=size) for _ in range(samples))
    return metric.evaluate(np.array([times @ matrix for times in draws]))


def confidence_interval(scores: Matrix) -> tuple[float, float]:
    """Return the middle 95% of bootstrap scores."""
    low, high = np.percentile(scores, [2.5, 97.5])
    return float(low), float(high)


def paired_bootstrap(scores: Matrix, baseline: Matrix) -> float:
    """Return the one-tailed p-value that the system is no better than the baseline (Koehn 2004)."""
    return (1 + int((scores <= baseline).sum())) / (1 + len(scores))


def sign_test(scores: Matrix, baseline: Matrix) -> float:
    """Run a one-tailed sign test on 100 bootstrap samples, as in Hoang, Chollampatt and Ng (2016).

    It takes the samples for independent test sets, so it calls far smaller gains significant.
    """
    from scipy.stats import binom

    gains = (scores - baseline)[:_SIGN_TEST_SAMPLES]
    return float(binom.sf((gains > 0).sum() - 1, (gains != 0).sum(), 0.5))


def paired_t_test(scores: Sequence[float], baseline: Sequence[float]) -> float:
    """Return the two-tailed p-value of sentence scores, as in Yuan, Briscoe and Felice (2016)."""
    from scipy.stats import ttest_rel

    gains = np.subtract(scores, baseline)
    if len(gains) < 2 or not gains.any():
        return 1.0
    return float(ttest_rel(scores, baseline).pvalue) if np.ptp(gains) > 1e-9 else 0.0
