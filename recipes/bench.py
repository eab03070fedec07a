"""What a recipe works with: the data, and a directory of whatever has been finished."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from filelock import FileLock

from recipes.datasets import Data
from rerank import __version__
from rerank.pipeline import build_pipeline
from rerank.system import DecoderSettings, Model, NativeModels, cached_native
from rerank.text import read_sentences, read_tagged

_QUICK_NATIVE = 4000


@dataclass
class Bench:
    data: Data
    work: Path
    jobs: int

    def remember(self, key: object, uses: Sequence[str], make: Callable[[], Any]) -> Any:
        """What `make` gave for this key and these corpora, in any run. It must be JSON."""
        path = self._place("results", key, uses).with_suffix(".json")
        if not path.exists():
            write_whole(path, json.dumps(make()))
        return json.loads(path.read_text(encoding="utf-8"))

    def model(self, name: str, uses: Sequence[str], train: Callable[[Path], Model]) -> Model:
        """A training that was stopped resumes, and one that finished is not repeated."""
        path = self._place("models", name, uses)
        path = path.with_name(f"{name}-{path.name}")
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_suffix(".lock")):  # Another recipe may be training it.
            if not (path / "manifest.json").exists():
                unfinished = path.with_suffix(".unfinished")
                train(unfinished)
                unfinished.rename(path)
        return Model(path)

    def run(self, job: str, model: Any, items: Iterable[Any], **options: Any) -> list[str]:
        """The texts that the command `job` would write. The arguments are `build_pipeline`'s."""
        pipeline = build_pipeline(job, model, jobs=self.jobs, **options)
        return [correction.text for correction in pipeline.run(items)]

    def _place(self, kind: str, key: object, uses: Sequence[str]) -> Path:
        whole = f"{key!r} {self.data.stamp(*uses)} {__version__}"
        return self.work / kind / hashlib.sha256(whole.encode()).hexdigest()[:16]

    @cached_property
    def texts(self) -> list[Path]:
        """The files of native text."""
        files = self.data.files("native")
        if not self.data.quick:
            return files
        if not (path := self._place("slices", "native", ["native"])).exists():
            lines = (islice(read_sentences(file), _QUICK_NATIVE // len(files)) for file in files)
            write_whole(path, "".join(f"{line}\n" for some in lines for line in some))
        return [path]

    @cached_property
    def native(self) -> NativeModels:
        return cached_native(self.work / "native", self.texts, jobs=self.jobs)

    @cached_property
    def tagged_native(self) -> NativeModels:
        """With a model of tags too."""
        settings, [treebank] = DecoderSettings(features=["tag-lm"]), self.data.files("treebank")
        own = cached_native(self.work / "tags", self.texts, settings, tags=treebank, jobs=self.jobs)
        models = {**self.native.class_models, **own.class_models}
        return replace(self.native, tags=own.tags, class_models=models)

    @property
    def treebank(self) -> list[list[tuple[str, str]]]:
        return read_tagged(self.data.files("treebank")[0])[: 1000 if self.data.quick else None]

    @property
    def conll_corpora(self) -> tuple[str, str]:
        """A careful corpus and a larger one: the papers' if they are here, or else stand-ins."""
        return self.data.present("nucle", "fce")[0], self.data.present("lang8", "wi")[0]


def write_whole(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    aside = path.with_name(f".{path.name}.{os.getpid()}")
    aside.write_text(text, encoding="utf-8")
    aside.replace(path)
