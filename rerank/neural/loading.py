"""Hugging Face models, found in a folder or on the hub, and loaded quietly."""

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from rerank.errors import ModelError, log, needs_extra
from rerank.text.files import PathLike

_HUB_NAME = re.compile(r"(\w[\w.-]*(?:/\w[\w.-]*)?)(?:@([\w./-]+))?", re.ASCII)
_FILES = [
    "config.json",
    "generation_config.json",
    "chat_template.j*",
    "model*.safetensors*",
    "tokenizer*",
    "*tokens*.json",
    "vocab.*",
    "merges.txt",
    "s*piece*.model",
    "*.spm",
]
"""The files to download, which include no code and no pickled weights."""


class Pretrained(NamedTuple):
    directory: Path
    name: str
    """What finds these files again: an absolute path, or a hub name with @ and its commit."""


def is_hub_name(name: PathLike) -> bool:
    """Tell whether this names a model on the hub. A folder that exists comes first."""
    return isinstance(name, str) and bool(_HUB_NAME.fullmatch(name)) and not Path(name).exists()


def find_pretrained(name: PathLike) -> Pretrained:
    """Find a model by its folder, or by its name on the hub, after which @ may give a revision."""
    if is_hub_name(name):
        repository, _, revision = os.fspath(name).partition("@")
        directory, identity = _download(repository, revision)
    else:
        directory = Path(name).expanduser().resolve()
        identity = str(directory)
    if not (directory / "config.json").is_file() or not any(directory.glob("*.safetensors")):
        raise ModelError(
            f"{name} is not a directory with config.json and safetensors weights; write one"
            " with save_pretrained on the model and on its tokenizer"
        )
    return Pretrained(directory, identity)


def _download(repository: str, revision: str) -> Pretrained:
    with needs_extra("neural"):
        from huggingface_hub import snapshot_download
        from huggingface_hub.utils import disable_progress_bars, logging

    verbosity = logging.get_verbosity()
    logging.set_verbosity(logging.CRITICAL)
    try:
        with disable_progress_bars(), warnings.catch_warnings(action="ignore"):
            directory = _pinned_copy(repository, revision)
            if not directory:
                log.info("fetching %s from the Hugging Face hub, unless it is cached", repository)
                directory = Path(
                    snapshot_download(repository, revision=revision or None, allow_patterns=_FILES)
                )
    except Exception as error:  # Those of the hub, of HTTP and of the disk share no base.
        raise ModelError(
            f"there is no folder {repository}, and the Hugging Face hub did not give a model of"
            f" that name: {_first_line(error)}"
        ) from None
    finally:
        logging.set_verbosity(verbosity)
    return Pretrained(directory, f"{repository}@{directory.name}")


def _pinned_copy(repository: str, revision: str) -> Path | None:
    """Find a whole copy of a commit in the cache. It never changes, so it needs no network."""
    from huggingface_hub import try_to_load_from_cache

    if not re.fullmatch("[0-9a-f]{40}", revision):
        return None
    names = ("config.json", "tokenizer.json", "model.safetensors")
    paths = [try_to_load_from_cache(repository, name, revision=revision) for name in names]
    return Path(str(paths[0])).parent if all(isinstance(path, str) for path in paths) else None


@contextmanager
def loading(name: PathLike, what: str) -> Iterator[None]:
    """Load quietly, and report any failure as a one-line ModelError."""
    try:
        with quietly():
            yield
    except ImportError as error:
        raise ModelError(f"{name} needs another package: {_first_line(error)}") from None
    except Exception as error:  # A damaged model can raise nearly anything.
        raise ModelError(f"{name}: not a complete {what}: {_first_line(error)}") from None


def load_tokenizer(name: PathLike, directory: Path) -> Any:
    from transformers import AutoTokenizer

    if (
        any(path.suffix in (".model", ".spm") for path in directory.iterdir())
        and not (directory / "tokenizer.json").is_file()
    ):
        with needs_extra("neural"):  # Without these, transformers would ask for tiktoken.
            import google.protobuf  # noqa: F401
            import sentencepiece  # noqa: F401
    with loading(name, "model, since its tokenizer does not load"):
        local = {"local_files_only": True, "trust_remote_code": False}
        return AutoTokenizer.from_pretrained(directory, **local)


@contextmanager
def quietly() -> Iterator[None]:
    """Silence transformers' warnings and progress bars."""
    from transformers.utils import logging

    verbosity, bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity(logging.CRITICAL)
    logging.disable_progress_bar()
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.set_verbosity(verbosity)
        if bars:
            logging.enable_progress_bar()


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0] or type(error).__name__


def context_length(model: Any) -> int | None:
    """Return the most tokens that a loaded model can read at once, if it has a limit."""
    config = model.config.get_text_config()
    size = getattr(config, "max_position_embeddings", None) or getattr(config, "max_seq_len", None)
    table = getattr(getattr(model.base_model, "embeddings", None), "position_embeddings", None)
    padding = getattr(table, "padding_idx", None)  # RoBERTa's positions start after it.
    return size - padding - 1 if size and padding is not None else size
