"""The checks that turn what callers pass into records, with a clear error for anything else."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from numbers import Real
from typing import Any, TypeAlias, TypeVar

from rerank.errors import InputError
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.outputs import Outputs
from rerank.pipeline.corrected_text import CorrectedText

T = TypeVar("T")

Hypotheses: TypeAlias = NBest | Iterable[str | tuple[str, float] | Hypothesis | Mapping[str, Any]]
"""These are texts, texts with scores, or a Hugging Face pipeline's dictionaries, best first."""
SystemOutputs: TypeAlias = Mapping[str, str] | Sequence[str] | NBest
"""These are outputs by name or in order, or one system's list, whose ranks stand for systems."""
Lists: TypeAlias = Iterable[NBest | tuple[str, Hypotheses]]
References: TypeAlias = str | Sequence[str]


def as_list(item: NBest | tuple[str, Hypotheses], sampled: bool = False) -> NBest:
    source, entries = (item.source, item) if isinstance(item, NBest) else _pair(item, "hypotheses")
    nbest = entries if isinstance(entries, NBest) else NBest("")
    items = entries.hypotheses if isinstance(entries, NBest) else entries
    hypotheses = several(items, "hypotheses")
    return nbest.replace(
        source=checked(source),
        hypotheses=map(_hypothesis, hypotheses),
        sampled=nbest.sampled or sampled,
    )


def as_outputs(item: NBest | tuple[str | None, SystemOutputs]) -> NBest:
    if isinstance(item, NBest):
        return as_list(item)
    source, outputs = _pair(item, "outputs")
    if isinstance(outputs, NBest):
        return as_list((outputs.source if source is None else source, outputs))
    if not isinstance(outputs, Mapping):
        outputs = {str(index): text for index, text in enumerate(several(outputs, "outputs"))}
    source = source and checked(source)
    return Outputs(source, {name: checked(text) for name, text in outputs.items()})


def as_references(references: References) -> list[str]:
    is_single = isinstance(references, str) or not isinstance(references, Iterable)
    return [checked(text) for text in ([references] if is_single else references)]


def with_references(
    lists: Iterable[NBest], gold: Iterable[References]
) -> Iterator[tuple[NBest, list[str]]]:
    for nbest, references in zip_longest(lists, map(as_references, several(gold, "references"))):
        if nbest is None or references is None:
            raise InputError("`gold` must have the references of each list, and no more")
        yield nbest, references


def _pair(item: object, second: str) -> tuple[Any, Any]:
    if not isinstance(item, tuple | list) or len(item) != 2:
        raise InputError(f"expected a source with its {second}, but was given {item!r:.60}")
    return item[0], item[1]


def _hypothesis(entry: object) -> Hypothesis:
    match entry:
        case Hypothesis():
            return entry._replace(text=checked(entry.text))
        case CorrectedText() | str():
            return Hypothesis(checked(entry))
        case [str() as text, Real() as value]:
            return Hypothesis(checked(text), float(value))
        case {"generated_text": str() as text} | {"text": str() as text}:
            return Hypothesis(checked(text))
    raise InputError(f"expected a text, or a text and its score, but was given {entry!r:.60}")


def checked(text: object) -> str:
    if not isinstance(text, str | CorrectedText):
        raise InputError(f"expected a string, but was given {type(text).__name__}")
    try:
        str(text).encode()
    except UnicodeEncodeError as error:
        raise InputError(f"character {error.start} is half of a surrogate pair") from None
    return str(text)


def several(items: Iterable[T], what: str) -> Iterator[T]:
    if isinstance(items, str | Mapping) or not isinstance(items, Iterable):
        actual = "one string" if isinstance(items, str) else type(items).__name__
        raise InputError(f"expected a list of {what}, but was given {actual}")
    return iter(items)
