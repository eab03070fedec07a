"""These features come from outside: a neural language model, and users' own functions."""

from collections.abc import Mapping

import numpy as np

from rerank.errors import InputError
from rerank.features.batch import Batch, Numbers
from rerank.features.family import Columns, FeatureFunction, Resources
from rerank.nbest import NBest
from rerank.text.files import quote


def hypothesis_neural(batch: Batch, resources: Resources) -> Columns:
    assert resources.neural
    totals = resources.neural.score(batch.texts)
    lengths = batch.lengths[1] + 1
    return {"neural:total": totals, "neural:geometric-mean": totals / lengths}


def edit_neural(batch: Batch, resources: Resources) -> Columns:
    """Return what the edit alone gains."""
    assert resources.neural
    sources = resources.neural.score([proposal.nbest.source for proposal in batch.proposals])
    return {"neural:gain": resources.neural.score([p.applied for p in batch.proposals]) - sources}


def hypothesis_functions(batch: Batch, resources: Resources) -> dict[str, Numbers]:
    columns: dict[str, Numbers] = {}
    for name, function in resources.functions.items():
        tables = [_call(name, function, nbest) for nbest in batch.lists if nbest.hypotheses]
        if not tables:
            continue
        if any(table.keys() != tables[0].keys() for table in tables):
            problem = "must give the same columns for every list"
            raise InputError(f"the feature function {name} {problem}")
        columns |= {key: np.concatenate([table[key] for table in tables]) for key in tables[0]}
    return columns


def edit_functions(batch: Batch, resources: Resources) -> Columns:
    """Return the values of the best hypothesis with the edit, less those of the best without."""
    columns = hypothesis_functions(batch, resources).items()
    return {name: values[batch.best_rows] - values[batch.rival_rows] for name, values in columns}


def _call(name: str, function: FeatureFunction, nbest: NBest) -> dict[str, Numbers]:
    try:
        result = function(nbest)
    except Exception as error:
        raise InputError(
            f"the feature function {name} failed on {quote(nbest.source)}: {error!r}"
        ) from error
    if isinstance(result, Mapping):
        by_name = {f"{name}:{key}": values for key, values in result.items()}
    else:
        by_name = {name: result}
    try:
        columns = {f"own:{key}": np.array(values, np.float64) for key, values in by_name.items()}
    except (TypeError, ValueError):
        columns = {}
    shape = (len(nbest.columns),)
    if not columns or any(c.shape != shape or not np.isfinite(c).all() for c in columns.values()):
        raise InputError(
            f"the feature function {name} must give a finite number for each of the {shape[0]}"
            f" hypotheses of {quote(nbest.source)}, or a dictionary of such lists"
        )
    return columns
