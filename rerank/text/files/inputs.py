"""This module opens users' files. All reading goes through here."""

import mmap
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any, TypeAlias, TypeVar

from rerank.errors import InputError
from rerank.text.files.command_files import command_files
from rerank.text.files.decoding import DecodedText, read_chunks
from rerank.text.files.kinds import Kind, guess_kind
from rerank.text.files.sheets import MAGIC, PARQUET, Sheet, read_sheet
from rerank.text.files.spool import Spool

_EXCERPT = 50
T = TypeVar("T")
PathLike: TypeAlias = str | os.PathLike[str]


class TextFile:
    """This is a file, a pipe or (for "-") standard input, to be looked at and read once.

    `encoding` is for text that is not UTF-8 and has no byte-order mark, and `sheet` for a workbook.
    """

    def __init__(
        self, path: PathLike, *, encoding: str | None = None, sheet: str | None = None
    ) -> None:
        self.name, command = name_of(path), command_files()
        self.sheet: Sheet | None = None
        """A workbook or a Parquet file has this, and no text."""
        self.table: Any = None
        """This is the `Table`, once one has been made of the file."""
        chunks = read_chunks(open_input(path), self.name)
        if (first := next(chunks)).startswith(MAGIC):
            first = b"".join([first, *chunks])
            self.sheet = read_sheet(first, self.name, [sheet] if sheet else command.sheets)
        if self.sheet and not first.startswith(PARQUET):
            command.use("sheet")
        elif sheet:
            raise InputError(f"{self.name}: only a workbook has sheets")
        self._blocks: Iterator[str] = iter(())
        if not self.sheet:
            text = DecodedText(chain([first], chunks), self.name, encoding or command.encoding)
            self._blocks = text.blocks()
        self.start = next(self._blocks, "")
        """These are the first lines: all of a small file, and about a megabyte of a large one."""

    @classmethod
    def of(cls, file: "Readable") -> "TextFile":
        return file if isinstance(file, TextFile) else cls(file)

    @cached_property
    def kind(self) -> Kind:
        if self.sheet:
            return Kind.JSON if self.sheet.keys else Kind.SHEET
        return guess_kind(self.start, self.name)

    def expect(self, expected: str, *kinds: Kind) -> None:
        """Refuse the file, saying what it seems to be, unless it is of one of these kinds."""
        if self.kind not in kinds:
            raise InputError(
                f"{self.name}: expected {expected}, but this seems to be {self.kind.value}"
            )

    def blocks(self) -> Iterator[str]:
        """Return blocks of whole lines, each line ending in LF."""
        if self.sheet:
            raise InputError(f"{self.name}: expected text, but this is {Kind.SHEET.value}")
        return chain([self.start], self._blocks)

    def lines(self) -> Iterator[str]:
        return chain.from_iterable(map(lines_of, self.blocks()))

    def count_lines(self) -> tuple[int, int]:
        """Count the lines up to the last that is not blank, and in all. They can still be read."""
        spool, filled, lines = Spool(self.blocks(), batch=1), 0, 0
        for block in spool:
            if content := block.rstrip():
                filled = lines + content.count("\n") + 1
            lines += block.count("\n")
        self._blocks = islice(spool, 1, None)
        return filled, lines

    def parse_lines(self, parse: Callable[[str], T]) -> Iterator[T]:
        """Yield `parse` of each line, with the file and line put in front of any InputError."""
        for number, line in enumerate(self.lines(), 1):
            try:
                parsed = parse(line)
            except InputError as error:
                raise self.error(number, str(error)) from None
            yield parsed

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.name}, {'row' if self.sheet else 'line'} {line}: {problem}")


Readable: TypeAlias = PathLike | TextFile


def lines_of(block: str) -> list[str]:
    """Return the lines of a block, without their ends."""
    return block.split("\n")[:-1]


def name_of(path: PathLike) -> str:
    """Return what messages call a file."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def quote(text: str) -> str:
    """Quote the start of some text, for a message."""
    return repr(text if len(text) <= _EXCERPT else text[:_EXCERPT] + "...")


def open_input(path: PathLike) -> AbstractContextManager[IO[bytes]]:
    """Open a file, or for "-" standard input, which is left open afterwards."""
    if os.fspath(path) != "-":
        return open_binary(path)
    command_files().protect(sys.stdin.buffer, name_of(path))
    return nullcontext(sys.stdin.buffer)


def open_binary(path: PathLike) -> IO[bytes]:
    try:
        stream = Path(path).open("rb")  # noqa: SIM115 (The caller closes it.)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except IsADirectoryError:
        kind = "a model directory" if Path(path, "manifest.json").exists() else "a directory"
        raise InputError(f"{path}: expected a file, but this is {kind}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    command_files().protect(stream, name_of(path))
    return stream


def map_file(path: PathLike) -> mmap.mmap:
    with open_binary(path) as stream:
        if os.fstat(stream.fileno()).st_size == 0:
            raise InputError(f"{path}: the file is empty")
        return mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
