"""Answers update the estimate that needed none."""

from collections.abc import Sequence

import numpy as np

from rerank.combine.review.answers import shares_of
from rerank.combine.review.belief import Belief
from rerank.combine.review.questions import Question
from rerank.combine.weighing.estimate import Estimate
from rerank.combine.weighing.overlaps import Votes
from rerank.errors import InputError, log
from rerank.nbest import NBest

_WORTH_ASKING = 0.5
"""More answers are advised if they should gain so many points of F0.5."""


def update_estimate(
    estimate: Estimate, votes: Votes, answers: Sequence[Question], lists: Sequence[NBest]
) -> Estimate:
    """Return the estimate after these answers about the lists, and print what they show."""
    names = [*estimate.weights]
    shares = np.array([shares_of(answer, lists, names) for answer in answers])
    if not (is_made := shares.any(axis=1)).any():
        raise InputError("none of these systems makes any of the repairs that were answered")
    verdicts = np.array([answer.right for answer in answers], np.float64)
    belief = Belief.of(estimate, votes).updated(shares[is_made], verdicts[is_made])
    updated = belief.estimate()
    kind = "model-labelled answers" if any(answer.model for answer in answers) else "answers"
    heading = "from %d %s, these are the weights, and the precisions with 90%% intervals; %s"
    log.info(heading, is_made.sum(), kind, f"an edit needs {updated.needed:.2f}")
    width = max(map(len, names))
    for name, (middle, low, high) in zip(names, 100 * belief.precisions(), strict=True):
        precision = f"{middle:.0f}% ({low:.0f} to {high:.0f})"
        log.info("%s", f"  {name:{width}}  {updated.weights[name]:.2f}  {precision}")
    if (loss := belief.expected_loss()) >= _WORTH_ASKING:
        log.info("more answers may well change the choice, for about %.1f points of F0.5", loss)
    else:
        log.info("more answers are unlikely to change the choice by much")
    return updated
