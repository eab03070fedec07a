"""The starter model, built on first use and kept in the user's cache."""

import atexit
import hashlib
import shutil
import tempfile
import time
from functools import cache
from pathlib import Path

from rerank import starter
from rerank.errors import RerankError, log
from rerank.language.english_words import FILES, locate
from rerank.registry import DECODER
from rerank.system.cache import cache_directory
from rerank.system.model import Model
from rerank.system.parts.part import store_part
from rerank.system.plugins import Plugins
from rerank.system.update import updating
from rerank.text.files import PathLike
from rerank.version import __version__

_A_DAY = 86_400


def open_model(path: PathLike | None = None, plugins: Plugins | None = None) -> Model:
    """The model at `path`, or else the starter."""
    return _starter(cache_directory()) if path is None else Model(path, plugins)


@cache
def _starter(directory: Path) -> Model:
    path = directory / f"starter-{_fingerprint()}"
    if model := _opened(path):
        return model
    log.info(
        "building the starter model, which knows only spelling and a few rules of English.\n"
        "For a real one, run `rerank data fetch fce` and then `rerank train system`"
    )
    aside = _scratch(directory)
    atexit.register(shutil.rmtree, aside, ignore_errors=True)
    with updating(aside / "model") as update:
        update.finish(DECODER, store_part(update, DECODER, starter.build_starter()))
    if aside.parent != directory:
        return Model(aside / "model")
    try:
        if path.exists() and not _opened(path):
            path.rename(aside / "damaged")
        (aside / "model").rename(path)
    except OSError:  # Another process has just put its own there.
        return _opened(path) or Model(aside / "model")
    return Model(path)


def _opened(path: Path) -> Model | None:
    try:
        model = Model(path)
        return model if model.decoder else None
    except (RerankError, OSError):
        return None


def _scratch(directory: Path) -> Path:
    try:
        directory.mkdir(parents=True, exist_ok=True)
        for left in directory.glob(".building-*"):  # By a process that was killed.
            if left.stat().st_mtime < time.time() - _A_DAY:
                shutil.rmtree(left, ignore_errors=True)
        return directory / Path(tempfile.mkdtemp(prefix=".building-", dir=directory)).name
    except OSError as error:
        log.warning(
            "%s cannot be written (%s), so the starter is built each time; set RERANK_CACHE",
            *(directory, error.strerror),
        )
        return Path(tempfile.mkdtemp(prefix="rerank-"))


def _fingerprint() -> str:
    """It changes with the rules and with the data."""
    digest = hashlib.sha256(f"{__version__} {[locate(n).stat().st_size for n in FILES]}".encode())
    for source in sorted(Path(starter.__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]
