import io
import logging
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from enum import StrEnum
from pathlib import Path
from typing import IO, TYPE_CHECKING, Annotated

import typer

from rerank.cli.feature_options import uses_plugins
from rerank.cli.options import STANDARD, Jobs, Output
from rerank.errors import InputError

if TYPE_CHECKING:
    from rerank.system import Plugins
    from rerank.system.correcting import CorrectedPassage

log = logging.getLogger(__name__)

_LIKE_A_PATH = re.compile(r"\S*[^\s.!?]|(?:[/~]|\.\.?/).*|.*\.\w{1,4}")


class Form(StrEnum):
    TEXT = "text"
    DIFF = "diff"
    JSONL = "jsonl"
    M2 = "m2"


class Stage(StrEnum):
    OFF = "off"
    AFTER = "after"
    BEFORE = "before"
    ALONE = "alone"


@uses_plugins
def correct(
    plugins: "Plugins",
    text: Annotated[
        str,
        typer.Argument(metavar="[TEXT]", help="A file of ordinary text, or a sentence in quotes."),
    ] = STANDARD,
    model: Annotated[
        Path | None, typer.Option("--model", "-m", metavar="MODEL", help="Default: the starter.")
    ] = None,
    to: Annotated[
        Form | None,
        typer.Option(
            help="jsonl has offsets and alternatives. Default: text; on a terminal, diff."
        ),
    ] = None,
    stage: Annotated[
        Stage | None,
        typer.Option(
            help="When the model's classifiers of confusable words run. Default: as on dev."
        ),
    ] = None,
    output: Output = STANDARD,
    jobs: Jobs = None,
) -> None:
    """Correct ordinary text, and change nothing but the corrected spans.

    \b
    Examples: rerank correct "She have a apple."
              rerank correct essay.txt -m fce -o corrected.txt
    """
    from rerank.progress import track
    from rerank.system import open_model
    from rerank.system.correcting import correct_lines
    from rerank.system.starter import expecting_english
    from rerank.text.files.encodings import ExactLines
    from rerank.text.files.inputs import name_of
    from rerank.text.files.writing import open_output

    on_terminal = output == STANDARD and sys.stdout.isatty()
    to = to or (Form.DIFF if on_terminal else Form.TEXT)
    with _opened(text) as stream, open_output(output) as out:
        opened = open_model(model, plugins)
        if stream.isatty():
            log.info("type the text, and then Ctrl-D")
        lines = ExactLines(stream, name_of(text))
        checked = track(lines if model else expecting_english(lines), "correcting lines")
        passages = correct_lines(opened, checked, stage=stage, jobs=jobs)
        for piece in _formatted(passages, to, on_terminal and not os.environ.get("NO_COLOR")):
            out.write(piece.encode(lines.encoding if to is Form.TEXT else "utf-8", "replace"))


def _opened(text: str) -> AbstractContextManager[IO[bytes]]:
    from rerank.text.files.inputs import open_binary

    if text == STANDARD:
        return nullcontext(sys.stdin.buffer)
    exists = os.path.exists(text)  # noqa: PTH110 (Path fails on long text)
    if text.isalpha() and not exists:
        raise InputError(f"{text}: there is no such file; to correct one word, pipe it in")
    if exists or _LIKE_A_PATH.fullmatch(text):
        return open_binary(text)
    return io.BytesIO(os.fsencode(text) + b"\n")


def _formatted(passages: Iterable["CorrectedPassage"], to: Form, colour: bool) -> Iterator[str]:
    from rerank.combine.correction import correction_as_m2

    if to in (Form.TEXT, Form.DIFF):
        texts = (passage.corrected for passage in passages)
        return (each.text if to is Form.TEXT else each.diff(colour=colour) for each in texts)
    sentences = (sentence for passage in passages for sentence in passage.sentences)
    if to is Form.M2:
        return (correction_as_m2(sentence.in_tokens) for sentence in sentences)
    return (s.corrected.as_json(number, offset=s.offset) for number, s in enumerate(sentences))
