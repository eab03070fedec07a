"""The options of every command that reads n-best lists."""

from collections.abc import Callable
from enum import StrEnum
from typing import Annotated, Any

import typer

from rerank.cli.option_groups import Command, option_group
from rerank.cli.options import Raw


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


def _options(retokenize: bool) -> dict[str, tuple[Any, Any]]:
    formats = f"The n-best format, if it is not recognised: {', '.join(InputFormat)}."
    lines = "Lines for each source, in lists without ids."
    votes = "The hypotheses are samples, each one vote."
    drift = "Map spacing and quotes back to the source's tokens."
    return {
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


def _list_options(**options: Any) -> object:
    from rerank.nbest import ListOptions

    return ListOptions(**options)


def reads_lists(*, retokenize: bool = True, raw: bool = False) -> Callable[[Command], Command]:
    """Give a command these options, with `raw` also --raw, and pass them to it as `reading`."""
    options = _options(retokenize) | ({"raw": (Raw, False)} if raw else {})
    return option_group("reading", options, _list_options)
