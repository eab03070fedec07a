import numpy as np
import pytest

from rerank.learners.naive_bayes import NaiveBayes
from rerank.learners.perceptron import train_perceptron


@pytest.mark.parametrize(("group", "margin"), [(4, 0), (2, 0), (4, 3)])
def test_the_perceptron_matches_the_mean_of_its_weights_step_by_step(group, margin):
    chance = np.random.default_rng(0)
    rows, labels = chance.integers(10, size=(300, 3)), chance.integers(4, size=300).astype(np.uint8)
    weights, total = np.zeros((10, 4)), np.zeros((10, 4))
    for row, label in zip(rows, labels, strict=True):
        used, first = row[row > 0], label - label % group
        scores = weights[used].sum(axis=0)
        rival = max(
            (c for c in range(first, first + group) if c != label), key=lambda c: (scores[c], c)
        )
        if scores[rival] >= scores[label] - margin:
            np.add.at(weights, (used, label), 1)
            np.add.at(weights, (used, rival), -1)
        total += weights
    hashes = (rows << 28).astype(np.uint32)
    batches = [(hashes[:100], labels[:100]), (hashes[100:], labels[100:])]
    found = train_perceptron(batches, 4, 1000, group=group, margin=margin).scores(hashes)
    assert found == pytest.approx((total / 300)[rows].sum(axis=1), abs=0.01)


def test_naive_bayes_matches_its_definition():
    chance = np.random.default_rng(0)
    rows, labels = chance.integers(12, size=(200, 2)), chance.integers(3, size=200).astype(np.uint8)
    keys, totals = (rows << 20).astype(np.uint64), np.bincount(labels).astype(float)
    batches = [(keys[:, at], labels, np.ones(200, np.float32)) for at in (0, 1)]
    model, priors = NaiveBayes.from_counts(batches, totals), (totals + 1) / 203
    counts = np.zeros((13, 3))
    np.add.at(counts, (rows, labels[:, None]), 1)
    posteriors = (counts + 3 * priors) / (counts.sum(axis=1, keepdims=True) + 3)
    asked = np.array([[0, 11], [5, 12], [12, 12]])
    expected = np.log(posteriors / priors)[asked].sum(axis=1)
    assert model.log_likelihoods((asked << 20).astype(np.uint64)) == pytest.approx(expected)
    assert 0 < len(model.pruned(10).keys) <= 10
