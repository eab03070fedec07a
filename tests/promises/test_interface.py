"""The public names and flags, pinned. Programs rely on them, so lines may be added but not lost.

After adding one on purpose, run this file to write the lists again. An argument may be added only
with a default, and after the others.
"""

import dataclasses
import importlib
import inspect
import pkgutil
from pathlib import Path

import pytest
import typer

import rerank
from rerank.cli.app import build_app

HERE = Path(__file__).parent
INTERNAL = {"learners", "starter", "suggest"}


def signature(function):
    """Names, kinds and which are optional."""
    parameters = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in inspect.signature(function).parameters.values()
        if p.name not in ("self", "cls")
    ]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def members(kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("rerank")]
    for name in sorted({name for base in own for name in vars(base) if name[0] != "_"}):
        if name not in getattr(kind, "_fields", ()) and name not in fields_of(kind):
            member = getattr(kind, name)
            called = inspect.isfunction(member) or inspect.ismethod(member)
            yield name + (signature(member) if called else "")


def fields_of(kind):
    return [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []


def names():
    found = pkgutil.iter_modules(rerank.__path__)
    packages = [f"rerank.{each.name}" for each in found if each.ispkg and each.name not in INTERNAL]
    for module in map(importlib.import_module, ["rerank", *sorted(packages)]):
        for name in sorted(module.__all__):
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(value) and not issubclass(value, Exception):
                made = not inspect.isabstract(value) and not getattr(value, "_is_protocol", False)
                yield path + (signature(value) if made else "")
                yield from (f"{path}.{member}" for member in members(value))
            else:
                yield path + (signature(value) if inspect.isfunction(value) else "")


def flags(command=None, path="rerank"):
    command = command or typer.main.get_command(build_app())
    for parameter in command.params:
        spellings = [*parameter.opts, *parameter.secondary_opts]
        option = parameter.param_type_name == "option"
        choices = getattr(parameter.type, "choices", ())
        words = [*sorted(spellings)] if option else [parameter.metavar or parameter.name.upper()]
        yield " ".join([path, *words, "|".join(map(str, choices))]).rstrip()
    for name, inner in sorted(getattr(command, "commands", {}).items()):
        yield from flags(inner, f"{path} {name}")


@pytest.mark.parametrize("listing", [names, flags])
def test_the_interface_is_the_one_that_is_pinned(listing):
    pinned, found = set((HERE / f"{listing.__name__}.txt").read_text().splitlines()), set(listing())
    assert not pinned - found, "these were promised"
    assert not found - pinned, "these would become promises"


if __name__ == "__main__":
    for listing in (names, flags):
        (HERE / f"{listing.__name__}.txt").write_text("".join(f"{line}\n" for line in listing()))
