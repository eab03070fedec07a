"""Counting the lines of a stream that must still be read afterwards."""

import tempfile
from collections.abc import Iterable, Iterator


class Spool:
    """Blocks of whole lines, put aside on disk to be read back once."""

    def __init__(self, blocks: Iterable[str]) -> None:
        self._file = tempfile.SpooledTemporaryFile(2**20)  # noqa: SIM115 (reading it closes it)
        self.lines = 0
        self.filled = 0
        """The number of the last line that is not blank."""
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
