"""Writing and opening the files of a model's parts."""

import hashlib
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from rerank.errors import ModelError
from rerank.lm import KenLanguageModel, LanguageModel, SentenceModel
from rerank.lm.kenlm import is_kenlm_model
from rerank.storage.plugins import Plugins
from rerank.storage.update import Update
from rerank.text.files.binary_models import BinaryModel

T = TypeVar("T")
M = TypeVar("M", bound=BinaryModel[Any])

Opened: TypeAlias = dict[tuple[type, str], object]


class PartWriter:
    """A writer of a part's files, each under a role by which `PartFiles` finds it again."""

    def __init__(
        self, update: Update, names: dict[str, str] | None = None, prefix: str = ""
    ) -> None:
        self._update, self._prefix = update, prefix
        self.names = {} if names is None else names

    def within(self, prefix: str) -> "PartWriter":
        """Return a writer for a part that this one holds, so that their roles do not clash."""
        return PartWriter(self._update, self.names, prefix)

    def models(
        self, kind: str, by_role: Mapping[str, BinaryModel[Any] | KenLanguageModel | None]
    ) -> None:
        """Store binary models. Files of the same `kind` and content are stored once."""
        for role, model in by_role.items():
            if model:
                name = self._update.add_file(kind, ".bin", model.to_bytes())
                self.names[self._prefix + role] = name

    def arrays(self, role: str, kind: str = "", /, **arrays: Any) -> None:
        """Store arrays in a file that is named after `kind`, or else the role."""
        content = io.BytesIO()
        np.savez(content, **arrays)
        kind = re.sub("[^a-z0-9]", "-", kind or role or "arrays")
        self.names[self._prefix + role] = self._update.add_file(kind, ".npz", content.getbuffer())

    def content(self, role: str, suffix: str, content: bytes) -> None:
        """Store a file in another library's format, to be opened by `PartFiles.checked`."""
        self.names[self._prefix + role] = self._update.add_file(role, suffix, memoryview(content))


class PartFiles:
    """A part's files, by role. One that has several roles is opened and checked once."""

    def __init__(
        self,
        directory: Path,
        names: Mapping[str, str],
        plugins: Plugins | None = None,
        opened: Opened | None = None,
    ) -> None:
        """Share the files that parts have in common, if they are given the same `opened`."""
        self.directory = directory
        self.plugins = plugins or Plugins()
        self._names = names
        self._opened = {} if opened is None else opened

    def within(self, prefix: str) -> "PartFiles":
        roles = [role for role in self._names if role.startswith(prefix)]
        names = {role.removeprefix(prefix): self._names[role] for role in roles}
        return PartFiles(self.directory, names, self.plugins, self._opened)

    def __contains__(self, role: str) -> bool:
        return role in self._names

    def path(self, role: str) -> Path:
        return self.directory / self._names[role]

    def checked(self, role: str) -> Path:
        """Return the path, once the content is known to match the file's name."""
        path = self.path(role)
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        if f".{digest[:16]}." not in path.name:
            raise ModelError(f"{path}: the file is damaged; copy or train it again")
        return path

    def open(self, kind: type[M], role: str) -> M:
        return self._once(kind, role, kind.map)

    def kenlm(self, role: str) -> KenLanguageModel:
        return self._once(KenLanguageModel, role, KenLanguageModel)

    def _once(self, kind: type[T], role: str, load: Callable[[Path], T]) -> T:
        key = (kind, self._names[role])
        if key not in self._opened:
            self._opened[key] = load(self.path(role))
        return cast(T, self._opened[key])

    def sentence_model(self, role: str) -> SentenceModel:
        if is_kenlm_model(self.path(role)):
            return self.kenlm(role)
        return self.open(LanguageModel, role)

    @contextmanager
    def arrays(self, role: str) -> Iterator[Mapping[str, NDArray[Any]]]:
        """Yield the arrays. If they turn out not to fit, the file is reported as damaged."""
        path = self.path(role)
        try:
            with path.open("rb") as stream, np.load(stream, allow_pickle=False) as arrays:
                yield arrays
        except (zipfile.BadZipFile, ValueError, LookupError, EOFError, OSError, RuntimeError):
            raise ModelError(f"{path}: the file is damaged; copy or train it again") from None
