import codecs
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from itertools import chain, islice
from pathlib import Path
from typing import IO, Annotated, Any

from rerank.cli.console import shows_colour
from rerank.cli.options import common
from rerank.cli.options.declaring import argument, flag, model_flag, one_of
from rerank.cli.options.features import WithPlugins
from rerank.cli.options.pipelines import pipeline_options
from rerank.errors import InputError, log
from rerank.pipeline import build_pipeline
from rerank.pipeline.documents import correct_texts, format_passages
from rerank.progress import track
from rerank.registry import CORRECT
from rerank.text.files import name_of, open_output
from rerank.text.files.command_files import command_files
from rerank.text.files.decoding import DecodedText, read_chunks
from rerank.text.files.inputs import open_input
from rerank.text.files.kinds import Kind, guess_kind

_LIKE_A_PATH = re.compile(r"\S*[^\s.!?]|(?:[/~]|\.\.?/).*|.*\.\w{1,4}")


def run(
    plugins: WithPlugins,
    options: Annotated[dict[str, Any], pipeline_options(CORRECT)],
    text: Annotated[
        str, argument("A file of ordinary text, or a sentence in quotes.", "[TEXT]")
    ] = common.STANDARD,
    model: Annotated[
        Path | None, model_flag("Correct with this model instead of the starter.")
    ] = None,
    to: Annotated[
        str | None,
        one_of("text diff jsonl m2", "The output format: by default text, or diff on a terminal."),
    ] = None,
    k: Annotated[
        int | None, flag("Choose from K candidates, not 10.", "--k", min=1, max=10_000, metavar="K")
    ] = None,
    output: common.Output = common.STANDARD,
) -> None:
    """\b
    Examples: rerank correct "She have a apple."
              rerank correct essay.txt -m fce -o corrected.txt
    """
    on_terminal = output == common.STANDARD and sys.stdout.isatty()
    to = to or ("diff" if on_terminal else "text")
    name, files = name_of(text), command_files()
    opened = _open_text(text)
    if to == "text":  # It may be corrected in place.
        files.taken.clear()
    with open_output(output) as out:
        pipeline = build_pipeline(CORRECT, model, k=k, raw=True, plugins=plugins, **options)
        if text == common.STANDARD and sys.stdin.isatty():
            log.info("type the text, and then Ctrl-D")
        decoded = DecodedText(read_chunks(opened, name), name, files.encoding)
        tracked = track(_refuse_m2(decoded.exact_lines(), name), "correcting lines")
        passages = correct_texts(pipeline, [tracked], alternatives=to == "jsonl")
        pieces = format_passages(passages, to, on_terminal and shows_colour())
        try:
            out.writelines(codecs.iterencode(pieces, decoded.encoding if to == "text" else "utf-8"))
        except UnicodeEncodeError as error:
            problem = f"{decoded.encoding} lacks the correction's {error.object[error.start]!r}"
            raise InputError(f"{name}: {problem}; save the file as UTF-8") from None


def _refuse_m2(lines: Iterable[str], name: str) -> Iterator[str]:
    """Refuse M2, which other commands take for its sources. As prose, its gold would be changed."""
    rest = iter(lines)
    head = list(islice(rest, 1))
    if head and head[0].lstrip("\ufeff").startswith("S "):
        head += islice(rest, 200)
        if guess_kind("\n".join(line.strip("\ufeff\r\n") for line in head)) is Kind.M2:
            raise InputError(
                f"{name}: expected ordinary text, but this seems to be an M2 file; to correct its"
                " sentences, pipe in `rerank convert FILE --to source`"
            )
    return chain(head, rest)


def _open_text(text: str) -> AbstractContextManager[IO[bytes]]:
    if text == common.STANDARD:
        return open_input(text)
    exists = os.path.exists(text)  # noqa: PTH110 (Path fails on long text)
    if text.isalpha() and not exists:
        raise InputError(f"{text}: there is no such file; to correct one word, pipe it in")
    if exists or _LIKE_A_PATH.fullmatch(text):
        return open_input(text)
    return io.BytesIO(os.fsencode(text) + b"\n")
