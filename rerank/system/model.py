"""A trained model, opened for use."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from rerank.combine import EditSelector
from rerank.decoder import Decoder
from rerank.errors import InputError, ModelError
from rerank.system.decoder_part import DECODER, load_decoder
from rerank.system.edits_part import EDITS, load_edit_selector
from rerank.system.manifest import MANIFEST, Part, read_manifest
from rerank.text.inputs import PathLike

T = TypeVar("T")


class Model:
    """A model directory. Each part is loaded and checked when it is first used."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        if not self.path.exists():
            raise ModelError(f"{path}: there is no such model; `rerank train system` makes one")
        if not self.path.is_dir():
            raise ModelError(f"{path}: expected a model directory, but this is a file")
        if not (self.path / MANIFEST).is_file():
            raise ModelError(f"{path}: has no {MANIFEST}; it is not a model, or not yet trained")
        self.parts = read_manifest(self.path / MANIFEST)

    @cached_property
    def decoder(self) -> Decoder:
        return self._load(DECODER, load_decoder)

    @cached_property
    def edit_selector(self) -> EditSelector:
        return self._load(EDITS, load_edit_selector)

    def _load(self, name: str, load: Callable[[Path, Part], T]) -> T:
        if name not in self.parts:
            raise ModelError(
                f"{self.path}: the model has no {name} part;"
                f" `rerank train {name}` or `rerank train system` adds it"
            )
        for file in self.parts[name].files.values():
            if not (self.path / file).is_file():
                raise ModelError(f"{self.path / file}: this file of the model is missing")
        try:
            return load(self.path, self.parts[name])
        except InputError as error:
            raise ModelError(f"{self.path}: {error}") from None
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
            raise ModelError(f"{self.path / MANIFEST}: the {name} part is damaged") from None
