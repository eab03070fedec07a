import numpy as np

from rerank.combine.classifier.thresholds import THRESHOLDS, best_threshold, central_threshold
from rerank.metrics import M2


def totals_of(scores):
    """With precision equal to recall, that is also F."""
    return np.column_stack([10 * scores, *np.full((2, len(scores)), 1000)])


def test_noise_on_a_flat_peak_hardly_moves_the_central_threshold():
    curve = (50 - 200 * (THRESHOLDS - 0.4) ** 2).clip(0)
    noisy = [curve + np.random.default_rng(n).normal(0, 0.4, 99).round(1) for n in range(20)]
    best, central = (
        [choose(totals_of(own.clip(0)), M2()) for own in noisy]
        for choose in (best_threshold, central_threshold)
    )
    assert np.ptp(best) > 0.04
    assert set(central) <= {0.39, 0.4, 0.41}


def test_it_does_not_fall_between_two_peaks_nor_fail_on_none():
    curve = sum(top * np.exp(-200 * (THRESHOLDS - at) ** 2) for top, at in [(50, 0.2), (49, 0.7)])
    assert central_threshold(totals_of(curve), M2()) == 0.2
    assert central_threshold(totals_of(np.zeros(99)), M2()) == 0.5
