"""Minimum Bayes risk ranking (Kumar and Byrne 2004), with F0.5 over edits as the utility."""

import numpy as np

from rerank.combine.correction import Correction, correct_as
from rerank.errors import InputError
from rerank.nbest import NBest
from rerank.nbest.proposals import propose_edits

_MOST_REFERENCES = 1000
BETA_SQUARED = 0.25


def select_by_mbr(nbest: NBest, *, scale: float | None = None) -> Correction:
    """The hypothesis with the best expected F0.5, if the right answer is one of the first 1,000.

    With `scale`, their probabilities are the softmax of their scores times it. Otherwise they are
    the list's `weights`, under which a beam's choice is nearly always its best hypothesis.
    """
    nbest = nbest.top()
    proposals = propose_edits(nbest)
    if not proposals:
        return Correction(nbest.source, ())
    weights = np.array(nbest.weights if scale is None else softmax(nbest, scale))
    shared = np.zeros((len(weights), min(len(weights), _MOST_REFERENCES)))
    sizes = np.zeros(len(weights))
    for _, ranks, _, _ in proposals:
        shared[np.ix_(ranks, [rank for rank in ranks if rank < _MOST_REFERENCES])] += 1
        sizes[ranks] += 1
    divisors = sizes[:, None] + BETA_SQUARED * sizes[:_MOST_REFERENCES]
    # No edits are exactly right where none are needed.
    utilities = np.divide(
        (1 + BETA_SQUARED) * shared, divisors, np.ones_like(shared), where=divisors > 0
    )
    expected = (utilities * weights[:_MOST_REFERENCES]).sum(axis=1)
    return correct_as(nbest.source, proposals, int(expected.round(12).argmax()), weights.tolist())


def softmax(nbest: NBest, scale: float) -> list[float]:
    """Weights in proportion to exp(scale * score)."""
    if any(hypothesis.score is None for hypothesis in nbest.hypotheses):
        raise InputError("a scale needs each hypothesis's score, and a list lacks one")
    scores = scale * np.nan_to_num([hypothesis.score for hypothesis in nbest.hypotheses]).clip(
        -1e15, 1e15
    )
    return [float(weight) for weight in np.exp(scores - scores.max(initial=-np.inf))]
