"""A trained model, opened for use."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from rerank.combine import Correction, ScoredEdit
from rerank.combine.choice import choose_method
from rerank.combine.method import Decision
from rerank.combine.passes import Passes
from rerank.combine.settings import BEST, Settings
from rerank.combine.stages import ALONE, OFF, in_stages
from rerank.errors import MissingPartError, ModelError, log
from rerank.nbest import NBest
from rerank.registry import (
    COMBINER,
    CONFUSION,
    CORRECT,
    DECODER,
    DEFAULT,
    EDITS,
    PASSES,
    RANKER,
    VERIFIER,
)
from rerank.system.manifest import MANIFEST, read_language, read_manifest
from rerank.system.part_files import Opened
from rerank.system.parts.part import load_part
from rerank.system.plugins import Plugins
from rerank.system.starter import find_starter, starter_decoder
from rerank.text.files import PathLike

if TYPE_CHECKING:
    from rerank.combine import Combiner, EditSelector, Ranker
    from rerank.confusion import Confusion
    from rerank.decoder import Decoder
    from rerank.neural import Verifier


T = TypeVar("T")


class _Loaded(Generic[T]):
    """A part as an attribute of its model."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, model: "Model | None", _: type) -> T:
        return cast(T, model.part(self._name) if model else self)

    def __set__(self, model: "Model", trained: T) -> None:
        model._loaded[self._name] = trained


class Model:
    """A model directory. Each part is loaded and checked on first use. Threads may share it."""

    decoder: _Loaded["Decoder"] = _Loaded(DECODER)
    edit_selector: _Loaded["EditSelector"] = _Loaded(EDITS)
    ranker: _Loaded["Ranker"] = _Loaded(RANKER)
    combiner: _Loaded["Combiner"] = _Loaded(COMBINER)
    confusion: _Loaded["Confusion"] = _Loaded(CONFUSION)
    verifier: _Loaded["Verifier"] = _Loaded(VERIFIER)

    def __init__(self, path: PathLike, plugins: Plugins | None = None) -> None:
        self.path = Path(path)
        self.plugins = plugins or Plugins()
        if not self.path.exists():
            raise ModelError(f"{path}: there is no such model; `rerank train system` makes one")
        if not self.path.is_dir():
            raise ModelError(f"{path}: expected a model directory, but this is a file")
        if not (self.path / MANIFEST).is_file():
            raise ModelError(f"{path}: has no {MANIFEST}; it is not a model, or not yet trained")
        self.parts = read_manifest(self.path / MANIFEST)
        self.language = read_language(self.path / MANIFEST)
        """The code of the language that it was trained on, if that is known."""
        if self.plugins.l1 and CONFUSION not in self.parts:
            log.warning("%s has no classifiers of confusable words to use a first language", path)
        self._warned: set[str] = set()
        """The warnings that its methods have given, each once."""
        self._loaded: dict[str, Any] = {}
        self._opened: Opened = {}
        self._loading = Lock()

    def part(self, name: str) -> Any:
        """What was trained under this name, which may be a plug-in's."""
        with self._loading:
            if name not in self._loaded:
                if name not in self.parts:
                    whole = " or `rerank train system`" * (name in (DECODER, EDITS, RANKER))
                    how = f"`rerank train {name}`{whole} adds it"
                    raise MissingPartError(f"{self.path}: the model has no {name} part; {how}")
                self._loaded[name] = load_part(
                    self.path, name, self.parts[name], self.plugins, self._opened
                )
            return self._loaded[name]

    @property
    def method(self) -> str:
        """What won the last comparison on dev data: "1-best", "mbr", "edits" or "ranker"."""
        return str(self.part(DEFAULT)) if DEFAULT in self.parts else BEST

    @property
    def stage(self) -> str:
        """When its classifiers of confusable words make edits of their own: one of `STAGES`."""
        if CONFUSION not in self.parts:
            return OFF
        return self.parts[CONFUSION].settings.get("stage", OFF) if DECODER in self.parts else ALONE

    @property
    def passes(self) -> Passes:
        """What follows the first pass of its decoder and its `method`."""
        return cast(Passes, self.part(PASSES)) if PASSES in self.parts else Passes()

    def choose(self, lists: Iterable[NBest]) -> Iterator[Correction]:
        """A correction for each list, by the model's `method`."""
        return choose_method(Settings(job=CORRECT, parts=self.part)).correct(lists)

    def correct(
        self, sentences: Iterable[str], *, stage: str | None = None, jobs: int | None = None
    ) -> Iterator[Correction]:
        """Decode tokenised sentences and `choose`, in its `passes`, with classifiers at `stage`."""
        return (each.correction for each in self._decide(sentences, stage, jobs, consider=False))

    def propose(
        self, sentences: Sequence[str], *, stage: str | None = None, jobs: int | None = None
    ) -> Iterator[tuple[Correction, list[ScoredEdit]]]:
        """The same, each with all the edits that were considered, and their confidences."""
        found = self._decide(sentences, stage, jobs, consider=True)
        return ((each.correction, list(each.considered)) for each in found)

    def _decide(
        self, sentences: Iterable[str], stage: str | None, jobs: int | None, *, consider: bool
    ) -> Iterator[Decision]:
        def system(sources: Iterable[str]) -> Iterator[Decision]:
            method = choose_method(Settings(job=CORRECT, parts=self.part))
            return method.decide(self.decoder.nbest(sources, jobs=jobs), consider=consider)

        whole = self.passes.of(system, starter_decoder, jobs)
        return in_stages(lambda: self.confusion, stage or self.stage, whole, sentences)


def open_model(path: PathLike | None = None, plugins: Plugins | None = None) -> Model:
    """The model at `path`, or else the starter."""
    if path is not None:
        return Model(path, plugins)
    model = Model((starter := find_starter(advise=True)).path)
    model.decoder = starter.decoder
    return model
