"""Options that several commands share, and receive as one argument."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Annotated, Any, TypeAlias

import typer

Command: TypeAlias = Callable[..., None]


def option(kind: Any, default: Any, text: str, *flags: str, **more: Any) -> tuple[Any, Any]:
    return Annotated[kind, typer.Option(*flags, help=text, **more)], default


def option_group(
    argument: str, options: Mapping[str, tuple[Any, Any]], make: Callable[..., object]
) -> Callable[[Command], Command]:
    """A decorator that adds `options`, each a type and a default, and passes on `make` of them."""
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
        for name, (kind, default) in options.items()
    ]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**arguments: Any) -> None:
            made = make(**{name: arguments.pop(name) for name in options})
            command(**{argument: made}, **arguments)

        own = [p for p in inspect.signature(command).parameters.values() if p.name != argument]
        run.__signature__ = inspect.Signature(own + added)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own + added}
        return run

    return decorate
