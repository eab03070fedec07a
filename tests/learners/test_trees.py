import lightgbm
import numpy as np
import pytest

from rerank import InputError
from rerank.learners import Rows, Trees, cross_validate_trees


def examples(seed, size=2000):
    random = np.random.default_rng(seed)
    features = np.column_stack(
        [random.integers(70, size=size), random.normal(size=(size, 3)).round(1)]
    )
    odds = 3 * np.sin(features[:, 0] * 7) + features[:, 1] * features[:, 2]
    return features.astype(np.float32), (odds > random.logistic(size=size)).astype(np.float64)


@pytest.mark.parametrize("leaves", [2, 31, 300])
def test_our_sums_are_lightgbms(leaves):
    data = lightgbm.Dataset(*examples(0), categorical_feature=[0])
    options = {"objective": "binary", "num_leaves": leaves, "min_data_per_group": 5}
    options |= {"min_data_in_leaf": 2}
    booster = lightgbm.train(options | {"verbosity": -1, "num_threads": 1}, data, 30)
    rows = examples(1, 1001)[0]
    rows[:50, 0] += 200
    assert "cat_threshold" in booster.model_to_string()
    assert Trees(booster.model_to_string())(rows) == pytest.approx(
        booster.predict(rows, raw_score=True)
    )


def test_trees_that_find_no_split_give_the_overall_odds():
    rows = Rows(np.zeros((40, 2), np.float32), np.tile([1.0, 0, 0, 0], 10))
    trees, held_out = cross_validate_trees(rows, np.arange(40) // 20)
    assert [*trees(rows.features[:1]), *held_out] == pytest.approx([np.log(1 / 3)] * 41)


def test_held_out_scores_do_not_know_their_labels():
    features, labels = examples(0)
    noise = np.random.default_rng(0).permutation(labels)
    trees, held_out = cross_validate_trees(Rows(features, noise), np.arange(2000) % 4)
    assert abs(np.corrcoef(held_out, noise)[0, 1]) < 0.08
    assert np.corrcoef(trees(features), noise)[0, 1] > 0.12


@pytest.mark.parametrize(
    "change", [{"left_child": 0}, {"right_child": -3}, {"split_feature": 2}, {"decision_type": 1}]
)
def test_a_tree_that_leads_nowhere_is_refused(change):
    def text(fields):
        return "max_feature_idx=1\nTree=0\n" + "".join(f"{k}={v}\n" for k, v in fields.items())

    fields = {
        "split_feature": 1,
        "decision_type": 2,
        "threshold": 0,
        "left_child": -1,
        "right_child": -2,
        "leaf_value": "3 4",
    }
    assert Trees(text(fields))(np.eye(2, dtype=np.float32)).tolist() == [3, 4]
    with pytest.raises(InputError, match="damaged"):
        Trees(text(fields | change))


def test_a_feature_may_have_hundreds_of_thresholds():
    random = np.random.default_rng(0)
    features = random.normal(size=(5000, 1)).astype(np.float32)
    options = {"num_leaves": 100, "max_bin": 2000, "min_data_in_leaf": 2, "num_threads": 1}
    data = lightgbm.Dataset(features, random.normal(size=5000))
    booster = lightgbm.train(options | {"verbosity": -1}, data, 40)
    assert Trees(booster.model_to_string())(features) == pytest.approx(booster.predict(features))


def test_the_number_of_cores_changes_no_tree():
    rows, folds = Rows(*examples(0)), np.arange(2000) % 4
    (a, a_scores), (b, b_scores) = (cross_validate_trees(rows, folds, jobs=n) for n in (1, 3))
    assert (a.text, a_scores.tolist()) == (b.text, b_scores.tolist())
