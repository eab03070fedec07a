"""Options that take one of several names."""

from collections.abc import Sequence
from typing import Any

import typer
from typer._types import TyperChoice

from rerank.registry import GENERATORS, Registry


class Registered(TyperChoice[str]):
    """The names in registries. Plug-ins are looked for only if a name is not built in."""

    case_sensitive = True

    def __init__(self, *registries: Registry, use: str | None = None) -> None:
        self._registries, self._use = registries, use

    @property
    def choices(self) -> list[str]:  # type: ignore[override]
        return [name for registry in self._registries for name in registry.names(self._use)]

    def summaries(self) -> list[tuple[str, str]]:
        return [each for own in self._registries for each in own.summaries(own.names(self._use))]

    def convert(self, value: Any, param: Any, ctx: Any) -> str:
        """NAME:ARGUMENT passes for NAME, in the one registry whose classes take an argument."""
        name, colon, argument = (
            value.partition(":") if GENERATORS in self._registries else (value, "", "")
        )
        if not any(name in own.names(self._use, plugins=False) for own in self._registries):
            name = super().convert(name, param, ctx)
        return f"{name}{colon}{argument}"


def flag(text: str, *flags: str, **more: Any) -> Any:
    return typer.Option(*flags, help=text, **more)


def argument(text: str, metavar: str | None, **more: Any) -> Any:
    return typer.Argument(help=text, metavar=metavar, **more)


def one_of(names: str, text: str, *flags: str) -> Any:
    return flag(text, *flags, click_type=TyperChoice(names.split()))


def registered(
    text: str, *registries: Registry, use: str | None = None, flags: Sequence[str] = ()
) -> Any:
    return flag(text, *flags, metavar="NAME", click_type=Registered(*registries, use=use))
