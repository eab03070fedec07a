"""Results are written whole or not at all."""

import importlib
import io
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import IO, Any, cast

from rerank.errors import InputError
from rerank.text.files.command_files import command_files
from rerank.text.files.inputs import PathLike

_HELD_IN_MEMORY = 16 * 2**20
_BUFFER = 2**18
_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_STANDARD = "standard output"


@contextmanager
def _name_errors(name: PathLike) -> Iterator[None]:
    """Add the file's name to an error of writing, such as a full disk, which lacks it."""
    try:
        yield
    except OSError as error:
        error.filename, error.filename2 = os.fspath(name), None
        raise


class _PartialFile(io.FileIO):
    """This is a new file whose errors name the one that it is to replace."""

    def __init__(self, path: Path, target: PathLike) -> None:
        super().__init__(path, "xb")
        self._target = target

    def write(self, data: Any) -> int:
        with _name_errors(self._target):
            return super().write(data)


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a file that takes the place of `path` only if the block finishes."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise InputError(f"{path}: expected a file to write, but this is a directory")
    aside = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.partial")
    try:
        stream = io.BufferedWriter(_PartialFile(aside, path), _BUFFER)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    try:
        with stream:
            yield stream
            with _name_errors(path):
                stream.flush()
                os.fsync(stream.fileno())
        with _name_errors(path):  # Windows refuses while another program has the file open.
            if target.exists():
                shutil.copymode(target, aside)
            aside.replace(target)
    finally:
        aside.unlink(missing_ok=True)


@contextmanager
def open_output(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a file for a result, compressed if its name asks for that. "-" is standard output.

    Nothing arrives unless the block finishes. Output that cannot be renamed into place is held
    back until then, on disk if it is large.
    """
    command = command_files()
    if os.fspath(path) == "-":
        with _held_back(sys.stdout.buffer, _STANDARD) as stream:
            yield stream
            command.check_options()
    elif _is_device(Path(path)):
        with Path(path).open("ab") as device, _held_back(device, path) as stream:
            yield stream
            command.check_options()
    else:
        command.check_output(Path(path))
        with replacing(path) as file, _compressing(file, Path(path).suffix) as stream:
            yield stream
            command.check_options()
            command.check_output(Path(path))  # Some inputs are opened only when they are needed.


def write_text(path: PathLike, pieces: Iterable[str], *, streaming: bool = False) -> None:
    """Write text through `open_output`.

    With `streaming`, a pipe on standard output gets it 16 MB at a time, so that a long pipeline
    needs no disk, at the price of partial output if a later line turns out to be bad.
    """
    if streaming and os.fspath(path) == "-" and _is_pipe(sys.stdout.buffer):
        held = bytearray()
        for piece in pieces:
            held += piece.encode()
            if len(held) > _HELD_IN_MEMORY:
                sys.stdout.buffer.write(held)
                held.clear()
        command_files().check_options()
        sys.stdout.buffer.write(held)
        sys.stdout.buffer.flush()
        return
    with open_output(path) as stream:
        for piece in pieces:
            stream.write(piece.encode())


@contextmanager
def _held_back(destination: IO[bytes], name: PathLike) -> Iterator[IO[bytes]]:
    with tempfile.SpooledTemporaryFile(_HELD_IN_MEMORY) as held:
        yield held
        held.seek(0)
        with _name_errors(name):
            try:
                shutil.copyfileobj(held, destination)
                destination.flush()
            except OSError:
                destination.close()  # Or what is left in its buffer would fail again, with no name.
                raise


def _is_device(path: Path) -> bool:
    special = path.exists() and not path.is_file() and not path.is_dir()
    return special or str(path).startswith(("/dev/std", "/dev/fd/"))


def _is_pipe(stream: IO[bytes]) -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def _compressing(file: IO[bytes], suffix: str) -> AbstractContextManager[IO[bytes]]:
    if suffix not in _COMPRESSORS:
        return nullcontext(file)
    module = importlib.import_module(_COMPRESSORS[suffix])
    # With no name and no time in its header, a gzip file is the same each time.
    stream = module.GzipFile("", "wb", 6, file, 0) if suffix == ".gz" else module.open(file, "wb")
    return cast(IO[bytes], stream)
