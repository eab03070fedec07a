"""These features say what the classifiers of confusable words think of an edit."""

import numpy as np

from rerank.features.batch import Batch, Numbers
from rerank.features.family import Columns, Resources


def edit_confusion(batch: Batch, resources: Resources) -> Columns:
    """Return each edit's log odds and task. One that no classifier knows has 0, and no task."""
    odds, tasks = _opinions(batch, resources)
    return {"confusion:odds": odds, "confusion:task": tasks}


def hypothesis_confusion(batch: Batch, resources: Resources) -> Columns:
    odds, tasks = _opinions(batch, resources)
    judged = np.array([bool(task) for task in tasks], np.float64)
    return {"confusion:odds": batch.sum_by_row(odds), "confusion:edits": batch.sum_by_row(judged)}


def _opinions(batch: Batch, resources: Resources) -> tuple[Numbers, list[str]]:
    assert resources.confusion
    suggested = resources.confusion.suggest([nbest.source for nbest in batch.lists], top=None)
    opinions = []
    for proposals, suggestions in zip(batch.by_list, suggested, strict=True):
        known = {s.edit: (s.log_odds, s.task) for s in suggestions}
        opinions += [known.get(proposal.edit, (0.0, "")) for proposal in proposals]
    return np.array([odds for odds, _ in opinions], np.float64), [task for _, task in opinions]
