"""The SYS arguments of `combine` and `train combiner`."""

from collections.abc import Iterator, Sequence
from itertools import count

import typer

from rerank.cli.options import as_wrong_call, check_standard_input
from rerank.nbest import ListOptions
from rerank.nbest.outputs import Outputs, weights_of
from rerank.nbest.reading import read_lists
from rerank.nbest.side_by_side import read_systems
from rerank.nbest.system_names import SystemFile
from rerank.text.corpora.sources import Sources
from rerank.text.files.inputs import TextFile


def parse_systems(arguments: Sequence[str], k: int | None, *others: str | None) -> list[SystemFile]:
    files = list(map(SystemFile.parse, arguments))
    check_standard_input([*(file.path for file in files), *others])
    if k and len(files) > 1:
        raise typer.BadParameter("it is for one file of lists", param_hint="--k")
    return files


def read_outputs(
    files: Sequence[SystemFile],
    names: Sequence[str],
    sources: Sources | None,
    reading: ListOptions,
    weights: dict[str, float] | None = None,
) -> Iterator[Outputs]:
    for source, texts in read_systems([TextFile(file.path) for file in files], sources, reading):
        yield Outputs(source, dict(zip(names, texts, strict=True)), weights)


def read_ranks(
    file: SystemFile, size: int, sources: Sources | None, reading: ListOptions
) -> Iterator[Outputs]:
    """One system's lists, with each rank as a system."""
    for nbest in read_lists(TextFile(file.path), sources, reading, need_sources=False):
        row = Outputs.from_list(nbest, size)
        yield row if sources or nbest.source else row._replace(source=None)


def distinct(names: Sequence[str]) -> list[str]:
    """A file named twice votes twice, the second time as "name (2)"."""
    found: list[str] = []
    for name in names:
        options = (name if copy == 1 else f"{name} ({copy})" for copy in count(1))
        found.append(next(option for option in options if option not in found))
    return found


def parse_weights(text: str, names: Sequence[str]) -> dict[str, float]:
    try:
        weights = dict(zip(names, map(float, text.replace(",", " ").split()), strict=True))
    except ValueError:
        problem = f"expected {len(names)} numbers, one for each system"
        raise typer.BadParameter(problem, param_hint="--weights") from None
    with as_wrong_call("--weights"):
        return weights_of(names, weights)
