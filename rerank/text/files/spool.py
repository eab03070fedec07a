"""This module puts a stream aside on disk, to count its lines or to read it again."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO


class Spool:
    """A spool keeps blocks of whole lines on disk, to be read back once."""

    def __init__(self, blocks: Iterable[str]) -> None:
        self._file = tempfile.SpooledTemporaryFile(2**20)  # noqa: SIM115 (reading it closes it)
        self.lines = 0
        self.filled = 0
        """This is the number of the last line that is not blank."""
        for block in blocks:
            if content := block.rstrip():
                self.filled = self.lines + content.count("\n") + 1
            self.lines += block.count("\n")
            self._file.write(block.encode())

    def __iter__(self) -> Iterator[str]:
        with self._file as file:
            file.seek(0)
            while block := file.read(2**20) + file.readline():
                yield block.decode()


class _Lines:
    def __init__(self, file: IO[str]) -> None:
        self._file = file

    def __iter__(self) -> Iterator[str]:
        self._file.seek(0)
        return (line[:-1] for line in self._file)


@contextmanager
def spooled_lines(lines: Iterable[str]) -> Iterator[Iterable[str]]:
    """Keep the lines on disk, to be read any number of times, one reading after another."""
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n") as file:
        file.writelines(line + "\n" for line in lines)
        yield _Lines(file)
