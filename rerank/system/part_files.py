"""Writing and opening the files of a model's parts."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from rerank.errors import ModelError
from rerank.lm import KenLanguageModel, LanguageModel, SentenceModel
from rerank.lm.kenlm import is_kenlm_model
from rerank.system.manifest import Part
from rerank.system.update import Update
from rerank.text.files.binary_models import BinaryModel

M = TypeVar("M", bound=BinaryModel)


def store_models(
    update: Update, kind: str, models: Mapping[str, BinaryModel | KenLanguageModel]
) -> dict[str, str]:
    """The name of each one's file."""
    return {role: update.add_file(kind, ".bin", model.to_bytes()) for role, model in models.items()}


def store_arrays(update: Update, kind: str, **arrays: Any) -> str:
    content = io.BytesIO()
    np.savez(content, **arrays)
    return update.add_file(kind, ".npz", content.getbuffer())


class PartFiles:
    """A part's files, by role. One that has several roles is opened and checked once."""

    def __init__(self, directory: Path, part: Part) -> None:
        self._directory = directory
        self._names = part.files
        self._opened: dict[tuple[type, str], BinaryModel] = {}

    def __contains__(self, role: str) -> bool:
        return role in self._names

    def path(self, role: str) -> Path:
        return self._directory / self._names[role]

    def open(self, kind: type[M], role: str) -> M:
        key = (kind, self._names[role])
        if key not in self._opened:
            self._opened[key] = kind.map(self.path(role))
        return cast(M, self._opened[key])

    def sentence_model(self, role: str) -> SentenceModel:
        path = self.path(role)
        return KenLanguageModel(path) if is_kenlm_model(path) else self.open(LanguageModel, role)

    @contextmanager
    def arrays(self, role: str) -> Iterator[Mapping[str, NDArray[Any]]]:
        """Arrays that turn out not to fit, inside the block, are reported as a damaged file."""
        path = self.path(role)
        try:
            with path.open("rb") as stream, np.load(stream, allow_pickle=False) as arrays:
                yield arrays
        except (zipfile.BadZipFile, ValueError, LookupError, EOFError, OSError, RuntimeError):
            raise ModelError(f"{path}: the file is damaged; copy or train it again") from None
