"""What holds for all the files of one command: how they are read, and that none is overwritten."""

import os
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from rerank.errors import OptionError


@dataclass
class CommandFiles:
    encoding: str | None = None
    sheets: Sequence[str] = ()
    unused: dict[str, str] = field(default_factory=dict)
    """These are the options that no file has had a use for yet, each with the kind it is for."""
    taken: dict[tuple[int, int], str] = field(default_factory=dict)
    """These are the files that were opened, by device and inode, which all paths to one share."""

    @contextmanager
    def in_force(self) -> Iterator[None]:
        _IN_FORCE.append(self)
        try:
            yield
        finally:
            _IN_FORCE.pop()

    def protect(self, stream: IO[bytes], name: str) -> None:
        with suppress(OSError):  # A stream in memory has no number.
            if stat.S_ISREG((status := os.fstat(stream.fileno())).st_mode):
                self.taken[status.st_dev, status.st_ino] = name

    def use(self, *options: str) -> None:
        for option in options:
            self.unused.pop(option, None)

    def check_options(self) -> None:
        """Refuse an option that no file had a use for. All files must have been opened."""
        for option, kind in self.unused.items():
            raise OptionError(f"`{option}` is for {kind}, and no input has a use for it")

    def check_output(self, path: Path) -> None:
        """Refuse to replace an input, or any file of a model."""
        if not path.is_file():
            return
        status, path = path.stat(), path.resolve()
        if name := self.taken.get((status.st_dev, status.st_ino)):
            raise OptionError(f"the output would replace the input {name}; write to another file")
        manifest = path.with_name("manifest.json")
        listed = manifest.read_text("utf-8", "replace") if manifest.is_file() else ""
        if '"parts"' in listed and (path == manifest or f'"{path.name}"' in listed):
            raise OptionError(f"the output would replace {path.name}, a file of a model")


_IN_FORCE: list[CommandFiles] = []


def command_files() -> CommandFiles:
    """Return those of the command that is running. Outside one, nothing is remembered."""
    return _IN_FORCE[-1] if _IN_FORCE else CommandFiles()
