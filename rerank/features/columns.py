"""What a family of features gives: named columns, with a row for each hypothesis or edit."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from rerank.errors import ModelError
from rerank.features.batch import Batch, Numbers
from rerank.features.resources import Resources

Column: TypeAlias = Numbers | list[str]
"""An array of numbers, or a list of categories."""

Columns: TypeAlias = Mapping[str, Column]


class Family(NamedTuple):
    compute: Callable[[Batch, Resources], Columns]
    needs: str | None = None
    """The field of `Resources` without which it is not available."""

    def is_available(self, resources: Resources) -> bool:
        return self.needs is None or bool(getattr(resources, self.needs))


def compute_families(
    known: Mapping[str, Family], names: Sequence[str], batch: Batch, resources: Resources
) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for name in names:
        if name not in known:
            raise ModelError(f"there are no features named {name}; upgrade rerank-gec")
        if not known[name].is_available(resources):
            raise ModelError(f"the features named {name} need the {known[name].needs}")
        columns |= known[name].compute(batch, resources)
    return columns


def require_columns(columns: Container[str], names: Iterable[str]) -> None:
    for name in names:
        if name not in columns:
            raise ModelError(f"the model needs the feature {name}, which is not available")


def paired(left: Sequence[str], right: Sequence[str]) -> list[str]:
    """The category of both together. No sentence holds a tab."""
    return [f"{a}\t{b}" for a, b in zip(left, right, strict=True)]
