"""The public names and flags, pinned. Programs rely on them, so lines may be added but not lost.

After adding one on purpose, run this file to write the lists again. An argument may be added only
with a default, and after the others.
"""

import dataclasses
import functools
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
INTERNAL |= {"api"}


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


def still_works(old, new):
    """Whether every call that the old line allows means the same under the new one."""
    if "(" not in old:
        (flag, _, choices), (other, _, more) = old.rpartition(" "), new.rpartition(" ")
        return "|" in more and flag == other and {*choices.split("|")} <= {*more.split("|")}
    if old.partition("(")[0] != new.partition("(")[0] or "(" not in new:
        return False
    before, after = (
        inspect.signature(eval(f"lambda {line.partition('(')[2][:-1]}: None")).parameters
        for line in (old, new)
    )
    added = [p for name, p in after.items() if name not in before]
    return list(after.values())[: len(before)] == list(before.values()) and all(
        p.default is ... or p.kind is p.VAR_KEYWORD for p in added
    )


def with_earlier_forms(listing):
    """The pinned lines that still hold, in their order, and then the new ones."""

    @functools.wraps(listing)
    def lines():
        found = list(listing())
        pinned = (HERE / f"{listing.__name__}.txt").read_text().splitlines()
        held = (old for old in pinned if old in found or any(still_works(old, n) for n in found))
        return dict.fromkeys([*held, *found])

    return lines


@pytest.mark.parametrize(
    ("old", "new", "works"),
    [
        ("f(a, *, b=...)", "f(a, *, b=..., c=..., **more)", True),
        ("f(a, b=...)", "f(a, c=..., b=...)", False),
        ("f(a)", "f(a, b)", False),
        ("f(a=...)", "f(a)", False),
        ("f(a)", "g(a)", False),
        ("run --to a|b", "run --to c|b|a", True),
        ("run --to a|b", "run --to a|c", False),
        ("run --to", "run --from", False),
    ],
)
def test_only_an_extension_keeps_a_promise(old, new, works):
    assert still_works(old, new) == works


@pytest.mark.parametrize("listing", [names, flags])
def test_the_interface_is_the_one_that_is_pinned(listing):
    listing = with_earlier_forms(listing)
    pinned, found = set((HERE / f"{listing.__name__}.txt").read_text().splitlines()), set(listing())
    assert not pinned - found, "these were promised"
    assert not found - pinned, "these would become promises"


if __name__ == "__main__":
    for listing in (names, flags):
        listing = with_earlier_forms(listing)
        (HERE / f"{listing.__name__}.txt").write_text("".join(f"{line}\n" for line in listing()))
