"""Ways to declare options: one at a time, or in a group that a command gets as one argument."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias

import typer

from rerank.registry import GENERATORS, LANGUAGE_CODE, LANGUAGES, Registry
from rerank.settings import Setting

Option: TypeAlias = tuple[Any, Any]
"""An option is its annotation and its default."""


def flag(text: str, *flags: str, **more: Any) -> Any:
    return typer.Option(*flags, help=text, **more)


def argument(text: str, metavar: str | None, **more: Any) -> Any:
    return typer.Argument(help=text, metavar=metavar, **more)


def model_flag(text: str) -> Any:
    return flag(text, "--model", "-m", metavar="MODEL")


def output_flag(text: str, metavar: str = "FILE", **more: Any) -> Any:
    return flag(text, "--output", "-o", metavar=metavar, **more)


def option(kind: Any, default: Any, text: str, *flags: str, **more: Any) -> Option:
    return Annotated[kind, flag(text, *flags, **more)], default


class Choices:
    """This parses a value that must be one of some names, or one that a registry has."""

    __name__ = "name"

    def __init__(self, known: Sequence[str] | Registry, use: str | None = None) -> None:
        self.known, self.use = known, use

    def names(self, *, plugins: bool = True) -> Sequence[str]:
        known = self.known
        return known.names(self.use, plugins=plugins) if isinstance(known, Registry) else known

    def __call__(self, value: str) -> str:
        """Check the value. Plug-ins are slow to find, so built-in names are tried first."""
        name = value.partition(":")[0] if self.known is GENERATORS else value
        is_code = self.known is LANGUAGES and LANGUAGE_CODE.fullmatch(name)
        if not (is_code or name in self.names(plugins=False) or name in self.names()):
            raise typer.BadParameter(
                f"{name!r} is not one of {', '.join(map(repr, self.names()))}."
            )
        return value

    def as_keywords(self) -> dict[str, Any]:
        """Return what typer needs to parse, show and complete such a value."""
        metavar = "NAME" if isinstance(self.known, Registry) else f"[{'|'.join(self.known)}]"
        return {"parser": self, "metavar": metavar, "autocompletion": lambda: self.names()}


def one_of(names: str, text: str, *flags: str) -> Any:
    return flag(text, *flags, **Choices(names.split()).as_keywords())


def choice(names: str, text: str, *flags: str) -> Option:
    """Declare an option whose default is the first of its names."""
    return Annotated[str, one_of(names, text, *flags)], names.split()[0]


def registered(text: str, registry: Registry, *flags: str, use: str | None = None) -> Any:
    return flag(text, *flags, **Choices(registry, use).as_keywords())


def as_option(name: str, declared: Setting) -> Option:
    """Make the flag of a setting, whose value is None unless it is given."""
    kind, more = declared.kind, dict[str, Any]()
    if isinstance(kind, Registry | tuple):
        more, kind = Choices(kind, "train").as_keywords(), str
    elif inspect.isfunction(kind):
        kind, more = str, {"parser": kind}
    more |= {"metavar": declared.metavar} if declared.metavar else {}
    spelling = declared.flag or "--" + name.replace("_", "-")
    if declared.default is True:
        spelling += f"/--no-{spelling[2:]}"
    if declared.default is not None and declared.default is not False:
        more["show_default"] = "on" if declared.default is True else str(declared.default)
    return option(kind | None, None, declared.help or "", spelling, **more)


@dataclass(frozen=True, eq=False)
class Group:
    """This marks a parameter, as `Annotated[T, Group(make)]`, that is made from several options.

    They are the parameters of `make`, which may be groups too, and any further `options`. Those
    may depend on the words of the call.
    """

    make: Callable[..., Any]
    options: Mapping[str, Option] | Callable[[Sequence[str]], Mapping[str, Option]] | None = None

    def flattened(
        self, words: Sequence[str]
    ) -> tuple[dict[str, Option], Callable[[Mapping[str, Any]], dict[str, Any]]]:
        """Return all the options, and a function from their values to the arguments of `make`."""
        extra = self.options(words) if callable(self.options) else self.options or {}
        direct, groups, group_options = dict[str, Option](), {}, dict[str, Option]()
        parameters = inspect.signature(self.make).parameters
        for name, parameter in parameters.items():
            group = getattr(parameter.annotation, "__metadata__", [None])[0]
            if isinstance(group, Group):
                options, arguments_of = group.flattened(words)
                groups[name] = group.make, arguments_of
                group_options |= options
            elif parameter.kind is not parameter.VAR_KEYWORD and name not in extra:
                direct[name] = parameter.annotation, parameter.default
        direct |= extra

        def arguments(values: Mapping[str, Any]) -> dict[str, Any]:
            group_values = {name: make(**inner(values)) for name, (make, inner) in groups.items()}
            return {name: values[name] for name in direct} | group_values

        return direct | group_options, arguments


def check_standard_input(paths: Iterable[str | None]) -> None:
    if sum(path == "-" for path in paths) > 1:
        raise typer.BadParameter("only one file can come from standard input")
