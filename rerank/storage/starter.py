"""The starter model, built on first use and kept in the user's cache."""

import atexit
import hashlib
import shutil
import tempfile
import time
from pathlib import Path
from threading import Lock
from typing import NamedTuple

from rerank import starter
from rerank.decoder import Decoder
from rerank.errors import RerankError, log
from rerank.language.english_words import FILES, locate
from rerank.registry import DECODER
from rerank.storage.cache import cache_directory
from rerank.storage.manifest import MANIFEST, read_manifest
from rerank.storage.part import load_part, store_part
from rerank.storage.update import updating
from rerank.version import __version__

_SECONDS_A_DAY = 86_400
_ADVICE = ".\nFor a real one, run `rerank data fetch fce` and then `rerank train system`"

_starters: dict[Path, "Starter"] = {}
_building = Lock()


class Starter(NamedTuple):
    path: Path
    decoder: Decoder


def find_starter(*, advise: bool = False) -> Starter:
    """Return the starter. With `advise`, a user who must wait is told how to get a better one."""
    directory = cache_directory()
    with _building:
        if directory not in _starters:
            _starters[directory] = _open_or_build(directory, _ADVICE if advise else "")
        return _starters[directory]


def starter_decoder() -> Decoder:
    return find_starter().decoder


def _open_or_build(directory: Path, advice: str = "") -> Starter:
    path = directory / f"starter-{_fingerprint()}"
    if cached := _try_open(path):
        return cached
    log.info(
        "building the starter model, which knows only spelling and a few rules of English%s", advice
    )
    scratch = _make_scratch(directory)
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    with updating(scratch / "model") as update:
        update.finish(DECODER, store_part(update, DECODER, starter.build_starter()))
    if scratch.parent != directory:
        return _open(scratch / "model")
    try:
        if path.exists() and not _try_open(path):
            path.rename(scratch / "damaged")
        (scratch / "model").rename(path)
    except OSError:  # Another process has just put its own there.
        return _try_open(path) or _open(scratch / "model")
    return _open(path)


def _open(path: Path) -> Starter:
    return Starter(path, load_part(path, DECODER, read_manifest(path / MANIFEST)[DECODER]))


def _try_open(path: Path) -> Starter | None:
    try:
        return _open(path)
    except (RerankError, OSError, KeyError):
        return None


def _make_scratch(directory: Path) -> Path:
    try:
        directory.mkdir(parents=True, exist_ok=True)
        for leftover in directory.glob(".building-*"):  # A killed process left it.
            if leftover.stat().st_mtime < time.time() - _SECONDS_A_DAY:
                shutil.rmtree(leftover, ignore_errors=True)
        return directory / Path(tempfile.mkdtemp(prefix=".building-", dir=directory)).name
    except OSError as error:
        log.warning(
            "%s cannot be written (%s), so the starter is built each time; set RERANK_CACHE",
            *(directory, error.strerror),
        )
        return Path(tempfile.mkdtemp(prefix="rerank-"))


def _fingerprint() -> str:
    """Return a hash that changes with the rules and with the data."""
    digest = hashlib.sha256(f"{__version__} {[locate(n).stat().st_size for n in FILES]}".encode())
    for source in sorted(Path(starter.__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]
