"""Changing a model directory so that it is whole at every moment.

Files are named after their content, so a new one never overwrites one in use. The change takes
effect when the manifest is replaced, and only then are the old files removed.
"""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from rerank.errors import ModelError, RerankError, log
from rerank.language import find_language
from rerank.storage.manifest import (
    MANIFEST,
    StoredPart,
    read_language,
    read_manifest,
    write_manifest,
)
from rerank.text.files import PathLike, map_file, replacing

T = TypeVar("T")

_PENDING, _LOCK = "pending.json", ".lock"
_OUR_FILE = re.compile(
    r"[a-z0-9-]+\.[0-9a-f]{16}\.(bin|npz|onnx|json)|\..+\.(bin|npz|onnx|json)\.[0-9a-f]{8}\.partial"
)


class Update:
    """The parts that a training has finished so far."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.parts = self._read(MANIFEST)
        self.language = read_language(directory / MANIFEST) if self.parts else None
        self._finished: dict[str, StoredPart] = {}
        self._written: set[str] = set()
        self._interrupted: dict[str, StoredPart] = {}
        with suppress(ModelError):
            self._interrupted = self._read(_PENDING)

    def _read(self, name: str) -> dict[str, StoredPart]:
        return read_manifest(self.directory / name) if (self.directory / name).exists() else {}

    def add_file(self, role: str, suffix: str, content: memoryview) -> str:
        """Store a file, and return its name."""
        name = f"{role}.{hashlib.sha256(content).hexdigest()[:16]}{suffix}"
        self._write(name, content)
        return name

    def _write(self, name: str, content: memoryview) -> None:
        """Write a file unless it is there and whole, since Windows cannot replace a mapped file."""
        if name not in self._written and not _has_content(self.directory / name, content):
            with replacing(self.directory / name) as stream:
                stream.write(content)
        self._written.add(name)

    def finish(self, name: str, part: StoredPart) -> None:
        """Add or replace a part. If the training is stopped after this, a rerun can resume."""
        self.parts[name] = part
        self.keep(name, part)

    def keep(self, name: str, part: StoredPart) -> None:
        """Hold something for a rerun to resume from, but only until the training is over."""
        self._finished[name] = part
        write_manifest(self.directory / _PENDING, self._interrupted | self._finished)

    def copy_parts(self, model: Path, names: Iterable[str]) -> None:
        """Take these parts from a model, which may be this one."""
        if model.samefile(self.directory):
            return
        originals = read_manifest(model / MANIFEST)
        self.language = self.language or read_language(model / MANIFEST)
        for name in names:
            for file in originals[name].files.values():
                self._write(file, memoryview(map_file(model / file)))
            self.parts[name] = originals[name]

    def resumed(
        self, name: str, data: Mapping[str, str], load: Callable[[StoredPart], T]
    ) -> T | None:
        """Load and keep what a stopped training finished from the same data, if there is any."""
        part = self._interrupted.get(name)
        if part is None or part.data != data:
            return None
        try:
            loaded = load(part)
        except RerankError as error:
            log.warning("cannot resume: %s", error)
            return None
        self.keep(name, part)
        return loaded

    def commit(self) -> None:
        write_manifest(self.directory / MANIFEST, self.parts, self.language)
        (self.directory / _PENDING).unlink(missing_ok=True)
        names = (path.name for path in self.directory.iterdir())
        self._remove(filter(_OUR_FILE.fullmatch, names), self.parts.values())
        for name, part in self.parts.items():
            for base, fingerprint in part.built_on.items():
                if base in self._finished and self.parts[base].fingerprint != fingerprint:
                    log.warning(
                        "the %s part was trained with the old %s; train it again", name, base
                    )

    def abandon(self) -> None:
        """Remove what was written, unless the model has it or a rerun can resume from it."""
        with suppress(RerankError, OSError):
            kept = [*self._read(MANIFEST).values(), *self._read(_PENDING).values()]
            self._remove(self._written, kept)

    def _remove(self, names: Iterable[str], unless_in: Iterable[StoredPart]) -> None:
        for name in {*names} - {name for part in unless_in for name in part.files.values()}:
            with suppress(PermissionError):  # Mapped, on Windows. A later update removes it.
                (self.directory / name).unlink(missing_ok=True)


def _has_content(path: Path, content: memoryview) -> bool:
    if not path.is_file() or path.stat().st_size != content.nbytes:
        return False
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest() == hashlib.sha256(content).digest()


@contextmanager
def updating(path: PathLike) -> Iterator[Update]:
    """Create or open a model directory, and commit the update if the block finishes."""
    directory = Path(path)
    if directory.exists() and not directory.is_dir():
        raise ModelError(f"{path}: a model is a directory, but this is a file")
    created = not directory.exists()
    directory.mkdir(parents=True, exist_ok=True)
    try:
        with _locked(directory):
            update = Update(directory)
            try:
                yield update
                update.commit()
            except BaseException:
                update.abandon()
                raise
    finally:
        if created and not any(directory.iterdir()):
            directory.rmdir()


def set_language(path: PathLike, code: str) -> None:
    """Record by whose rules a model splits raw text, unless it is told otherwise."""
    find_language(code)
    with updating(path) as update:
        if not update.parts:
            raise ModelError(f"{path}: there is no such model")
        update.language = code


@contextmanager
def _locked(directory: Path) -> Iterator[None]:
    """Hold the directory's lock. It ends with the process, so a leftover file is harmless."""
    import filelock

    lock = filelock.FileLock(directory / _LOCK)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise ModelError(f"{directory}: another training is writing to this model") from None
    except (OSError, NotImplementedError):
        log.debug("%s is on a file system without locks", directory)
    try:
        yield
    finally:
        with suppress(OSError):  # Windows cannot remove an open file; filelock then does.
            (directory / _LOCK).unlink()
        lock.release()
