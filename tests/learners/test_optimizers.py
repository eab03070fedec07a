import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.sparse import csr_array

from rerank import _native
from rerank.learners import Indicators, Pool, minimum_risk, mira, pro
from rerank.metrics import M2

F_SCORE = M2().evaluate


def planted(seed, sentences=300):
    """Each list has one right edit: the hypothesis that hidden weights like best."""
    random = np.random.default_rng(seed)
    dense = (random.normal(size=(sentences * 5, 3)) * [1, 10, 0.1]).astype(np.float32)
    sparse = csr_array((random.random((sentences * 5, 8)) < 0.2).astype(np.float32))
    hidden = np.concatenate([[1, -0.1, 10], random.normal(0, 2, 8)])
    scores = (np.hstack([dense, sparse.toarray()]) @ hidden).reshape(-1, 5)
    right = (scores == scores.max(axis=1, keepdims=True)).ravel()
    statistics = np.column_stack([right, np.ones((len(right), 2))])
    return Pool(
        dense,
        statistics,
        np.arange(sentences + 1) * 5,
        Indicators(sparse.indices.astype(np.uint32), sparse.indptr.astype(np.int64), 8),
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("optimize", "options"),
    [(minimum_risk, {}), (pro, {"penalty": 1}), (mira, {}), (mira, {"decay": 0.99})],
)
def test_hidden_dense_and_sparse_weights_are_found(optimize, options, seed):
    pool, start = planted(seed), np.r_[-1.0, np.zeros(10)]
    assert F_SCORE(pool.totals(start)[None]) < 20
    assert F_SCORE(pool.totals(optimize(pool, F_SCORE, start, **options))[None]) > 80


def test_minimum_risk_ends_where_its_objective_is_flat():
    pool = planted(0, 40)
    rows = np.hstack([pool.features, pool.sparse.as_matrix().toarray()]).astype(np.float64)
    right = pool.statistics[:, 0].reshape(-1, 5)
    gains = right / (right - right.mean(axis=1, keepdims=True)).std()
    penalties = np.r_[rows[:, :3].reshape(-1, 5, 3).var(axis=1).mean(axis=0), [3.0] * 8]

    def objective(weights):
        shares = np.exp(rows @ weights).reshape(-1, 5)
        shares /= shares.sum(axis=1, keepdims=True)
        return (shares * (gains - 0.3 * np.log(shares))).sum() - penalties @ weights**2 / 2

    found = minimum_risk(pool, lambda totals: totals[:, 0], np.zeros(11), steps=200)
    assert np.abs(approx_fprime(np.zeros(11), objective, 1e-6)).max() > 10
    assert np.abs(approx_fprime(found, objective, 1e-6)).max() < 0.1


def test_a_heavy_penalty_keeps_the_weights_at_the_centre():
    centre = np.arange(11) / 10
    heavy = {"dense_penalty": 1e7, "sparse_penalty": 1e7}
    found = minimum_risk(planted(0), F_SCORE, np.zeros(11), centre=centre, **heavy)
    assert found == pytest.approx(centre, abs=1e-3)


def test_gains_price_a_wrong_edit_where_a_sentences_own_score_cannot():
    nothing, wrong, right = [0, 0, 1], [0, 1, 1], [1, 1, 1]
    pool = Pool(
        np.zeros((3, 1), np.float32), np.array([nothing, wrong, right], float), np.array([0, 3])
    )
    gains = pool.gains(F_SCORE, np.array([4000.0, 8000, 18000]))
    # At F0.5 = 0.4, an edit pays if it is right 0.4 / 1.25 of the time.
    assert (gains[0] - gains[1]) / (gains[2] - gains[1]) == pytest.approx(0.32, abs=0.01)


def test_where_no_edit_is_needed_none_still_gains_most():
    pool = Pool(np.zeros((2, 1), np.float32), np.array([[0, 1, 0], [0, 0, 0.0]]), np.array([0, 2]))
    assert pool.gains(F_SCORE, np.array([0, 5.0, 0])).tolist() == [0, 2]


@pytest.mark.parametrize(("limit", "step"), [(10, 0.5), (0.1, 0.1)])
def test_miras_update_matches_a_case_worked_on_paper(limit, step):
    # The hope gains 2 more, and scores 0.5 less. Their features differ by (-1, 2): 2.5 / 5 = 0.5.
    dense = np.array([[0], [1], [0]], np.float32)
    sparse = (np.array([0, 1, 1, 1]), np.array([0], np.int32), np.array([2], np.float32))
    lists = (np.array([2.0, 0, 0]), np.array([0, 2, 3]), np.array([1, 0]))
    weights, mean = _native.run_mira_epoch(dense, *sparse, *lists, limit, np.array([0.5, 0]))
    assert weights == pytest.approx([0.5 - step, 2 * step])
    assert mean == pytest.approx([0.5 - step / 2, step])


def test_a_pool_without_some_sentences():
    pool = planted(0, 6)
    rest, weights = pool.without(2, 5), np.arange(11.0)
    assert rest.offsets.tolist() == [0, 5, 10, 15]
    assert rest.scores(weights).tolist() == pool.scores(weights)[np.r_[:10, 25:30]].tolist()
    thinned = pool.without(2, 3, step=2)
    assert thinned.scores(weights).tolist() == pool.scores(weights)[np.r_[:5, 20:25]].tolist()


def test_indicators_multiply_as_their_dense_matrix_does():
    random = np.random.default_rng(0)
    rows = [random.integers(12, size=random.integers(6)) for _ in range(40)]
    dense = np.array([np.bincount(row, minlength=12)[:9] for row in rows])
    firsts = np.cumsum([0, *map(len, rows)])
    sparse = Indicators(np.concatenate(rows).astype(np.uint32), firsts, 9)
    weights, amounts, some = random.normal(size=9), random.normal(size=40), random.permutation(25)
    assert sparse.by_row(weights) == pytest.approx(dense @ weights, abs=1e-5)
    assert sparse.by_column(amounts) == pytest.approx(amounts @ dense)
    assert (sparse.take(some).as_matrix().toarray() == dense[some]).all()
