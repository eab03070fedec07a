"""This module opens users' files. All reading goes through here."""

import mmap
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import IO, TypeAlias, TypeVar

from rerank.errors import InputError
from rerank.text.files.encodings import read_blocks
from rerank.text.files.kinds import Kind, guess_kind
from rerank.text.files.spool import Spool

_EXCERPT = 50
T = TypeVar("T")
PathLike: TypeAlias = str | os.PathLike[str]


class TextFile:
    """This is a text file, a pipe or (for "-") standard input, to be looked at and read once."""

    def __init__(self, path: PathLike) -> None:
        self.name = name_of(path)
        opened = nullcontext(sys.stdin.buffer) if os.fspath(path) == "-" else open_binary(path)
        self._blocks = read_blocks(opened, self.name)
        self.start = next(self._blocks, "")
        """These are the first lines: all of a small file, and about a megabyte of a large one."""

    @classmethod
    def of(cls, file: "Readable") -> "TextFile":
        return file if isinstance(file, TextFile) else cls(file)

    @cached_property
    def kind(self) -> Kind:
        return guess_kind(self.start, self.name)

    def expect(self, expected: str, *kinds: Kind) -> None:
        """Refuse the file, saying what it seems to be, unless it is of one of these kinds."""
        if self.kind not in kinds:
            raise InputError(
                f"{self.name}: expected {expected}, but this seems to be {self.kind.value}"
            )

    def blocks(self) -> Iterator[str]:
        """Return blocks of whole lines, each line ending in LF."""
        return chain([self.start], self._blocks)

    def lines(self) -> Iterator[str]:
        return chain.from_iterable(map(lines_of, self.blocks()))

    def count_lines(self) -> tuple[int, int]:
        """Count the lines up to the last that is not blank, and in all. They can still be read."""
        spool = Spool(self.blocks())
        self._blocks = iter(spool)
        self.start = next(self._blocks, "")
        return spool.filled, spool.lines

    def parse_lines(self, parse: Callable[[str], T]) -> Iterator[T]:
        """Yield `parse` of each line, with the file and line put in front of any InputError."""
        for number, line in enumerate(self.lines(), 1):
            try:
                parsed = parse(line)
            except InputError as error:
                raise self.error(number, str(error)) from None
            yield parsed

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {problem}")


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


def open_binary(path: PathLike) -> IO[bytes]:
    try:
        return Path(path).open("rb")
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except IsADirectoryError:
        kind = "a model directory" if Path(path, "manifest.json").exists() else "a directory"
        raise InputError(f"{path}: expected a file, but this is {kind}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def map_file(path: PathLike) -> mmap.mmap:
    with open_binary(path) as stream:
        if os.fstat(stream.fileno()).st_size == 0:
            raise InputError(f"{path}: the file is empty")
        return mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
