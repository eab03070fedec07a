"""Options that several commands share, and receive as one argument."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Annotated, Any, TypeAlias, get_origin

from rerank.cli.options.choices import flag, one_of

Command: TypeAlias = Callable[..., Any]

_KEYWORD = inspect.Parameter.KEYWORD_ONLY


def option(kind: Any, default: Any, text: str, *flags: str, **more: Any) -> tuple[Any, Any]:
    return Annotated[kind, flag(text, *flags, **more)], default


def choice(names: str, text: str, *flags: str) -> tuple[Any, Any]:
    """The first name is the default."""
    return Annotated[str, one_of(names, text, *flags)], names.split()[0]


def option_group(
    argument: str, make: Command, options: Mapping[str, tuple[Any, Any]] | None = None
) -> Callable[[Command], Command]:
    """A decorator that gives a command more options, and passes it `make` of them as `argument`.

    They are the annotated parameters of `make`, and `options`, each a type and a default.
    """
    declared = inspect.signature(make).parameters.values() if inspect.isfunction(make) else ()
    added = [p.replace(kind=_KEYWORD) for p in declared if get_origin(p.annotation) is Annotated]
    added += [
        inspect.Parameter(name, _KEYWORD, default=default, annotation=kind)
        for name, (kind, default) in (options or {}).items()
    ]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**arguments: Any) -> Any:
            made = make(**{parameter.name: arguments.pop(parameter.name) for parameter in added})
            return command(**{argument: made}, **arguments)

        given = inspect.signature(command).parameters.values()
        own = [p for p in given if p.name != argument and p.kind is not p.VAR_KEYWORD]
        run.__signature__ = inspect.Signature(own + added)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own + added}
        return run

    return decorate
