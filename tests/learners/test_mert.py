from itertools import combinations, pairwise

import numpy as np
import pytest

from rerank.learners import Pool, mert
from rerank.learners.mert import line_search
from rerank.metrics import M2


def random_pool(random, sentences=6):
    """Whole-number features, so that parallel and coinciding lines are common."""
    offsets = np.cumsum([0, *random.integers(1, 7, sentences)])
    proposed = random.integers(0, 4, offsets[-1])
    statistics = np.c_[random.integers(0, proposed + 1), proposed, np.full(offsets[-1], 3)]
    features = random.integers(-3, 4, (offsets[-1], 3))
    return Pool(features.astype(np.float32), statistics.astype(float), offsets)


def score_at(pool, weights):
    scores = pool.features @ weights
    best = [first + scores[first:last].argmax() for first, last in pairwise(pool.offsets)]
    return M2().evaluate(pool.statistics[best].sum(axis=0))


@pytest.mark.parametrize("seed", range(60))
def test_the_line_search_finds_what_trying_every_interval_finds(seed):
    random = np.random.default_rng(seed)
    pool, weights = random_pool(random), random.normal(size=3)
    direction = np.eye(3)[seed % 3] if seed % 2 else random.normal(size=3)
    lines = list(zip(pool.features @ weights, pool.features @ direction, strict=True))
    crossings = {round((a - c) / (d - b), 8) for (a, b), (c, d) in combinations(lines, 2) if b != d}
    bounds = sorted([min(crossings) - 1, *crossings, max(crossings) + 1])
    best = max(score_at(pool, weights + (a + b) / 2 * direction) for a, b in pairwise(bounds))

    found = line_search(pool, M2().evaluate, weights, direction)
    assert found.score == pytest.approx(best)
    assert score_at(pool, found.weights) == pytest.approx(best)


def test_mert_recovers_hidden_weights_with_any_number_of_threads():
    random, hidden = np.random.default_rng(0), np.array([0.5, -0.3, 0.2])
    features = random.normal(size=(200, 5, 3)).astype(np.float32)
    right = (features @ hidden).argmax(axis=1)[:, None] == np.arange(5)
    statistics = np.c_[right.ravel(), np.ones((1000, 2))]
    pool = Pool(features.reshape(-1, 3), statistics, np.arange(0, 1001, 5))

    one, two = (mert(pool, M2().evaluate, np.ones(3), restarts=3, jobs=jobs) for jobs in (1, 2))
    assert [o.weights.tolist() for o in one] == [o.weights.tolist() for o in two]
    best = max(one, key=lambda optimum: optimum.score)
    assert best.score > 98
    assert best.weights == pytest.approx(hidden, abs=0.03)
