"""The options of every command that reads n-best lists."""

import inspect
from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from typing import Annotated, Any

import typer


class InputFormat(StrEnum):
    JSONL = "jsonl"
    MOSES = "moses"
    MARIAN = "marian"
    FAIRSEQ = "fairseq"
    SOCKEYE = "sockeye"
    CTRANSLATE2 = "ctranslate2"
    OPENNMT = "opennmt"
    OPENAI = "openai"
    TEXT = "text"


def _key(what: str) -> Any:
    return Annotated[str | None, typer.Option(metavar="KEY", help=f"The JSON key of {what}.")]


def _parameters(retokenize: bool) -> list[inspect.Parameter]:
    formats = f"The n-best format, if it is not recognised: {', '.join(InputFormat)}."
    lines = "Lines for each source, in lists without ids."
    votes = "The hypotheses are samples, each one vote."
    drift = "Map spacing and quotes back to the source's tokens."
    options = {
        "format": (
            Annotated[InputFormat | None, typer.Option("--from", metavar="FORMAT", help=formats)],
            None,
        ),
        "per_source": (
            Annotated[int | None, typer.Option(min=1, max=10_000, metavar="N", help=lines)],
            None,
        ),
        "source_key": (_key("the source"), None),
        "hypotheses_key": (_key("the list"), None),
        "text_key": (_key("a hypothesis's text"), None),
        "score_key": (_key("the score; higher is better"), None),
        "sampled": (Annotated[bool, typer.Option("--samples", help=votes)], False),
        "retokenize": (Annotated[bool, typer.Option(help=drift)], retokenize),
    }
    return [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
        for name, (kind, default) in options.items()
    ]


def reads_lists(*, retokenize: bool = True) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command these options, and pass them to it as one argument, `reading`."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        added = _parameters(retokenize)

        @wraps(command)
        def run(**arguments: Any) -> None:
            from rerank.nbest import ListOptions

            reading = ListOptions(**{option.name: arguments.pop(option.name) for option in added})
            command(reading=reading, **arguments)

        own = [p for p in inspect.signature(command).parameters.values() if p.name != "reading"]
        run.__signature__ = inspect.Signature(own + added)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own + added}
        return run

    return decorate
