"""A trained model, opened for use."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, cast

from rerank.combine import (
    Combiner,
    Correction,
    EditSelector,
    Ranker,
    select_by_agreement,
    select_by_mbr,
)
from rerank.combine.correction import weigh_edits
from rerank.combine.selectors.mbr import softmax
from rerank.combine.stages import ALONE, OFF, Proposed, System, in_stages
from rerank.combine.training.comparison import BEST, MBR
from rerank.confusion import Confusion
from rerank.decoder import Decoder
from rerank.errors import InputError, ModelError
from rerank.nbest import NBest
from rerank.nbest.proposals import propose_edits
from rerank.system.manifest import MANIFEST, Part, read_manifest
from rerank.system.parts.combiner import COMBINER, load_combiner
from rerank.system.parts.confusion import CONFUSION, load_confusion
from rerank.system.parts.decoder import DECODER, load_decoder
from rerank.system.parts.edits import EDITS, load_edit_selector
from rerank.system.parts.ranker import RANKER, load_ranker
from rerank.system.training.selection_settings import Plugins
from rerank.text.files.inputs import PathLike

log = logging.getLogger(__name__)

T = TypeVar("T")

DEFAULT = "default"


class Model:
    """A model directory. Each part is loaded and checked on first use. Threads may share it."""

    def __init__(self, path: PathLike, plugins: Plugins | None = None) -> None:
        self.path = Path(path)
        self._plugins = plugins or Plugins()
        if not self.path.exists():
            raise ModelError(f"{path}: there is no such model; `rerank train system` makes one")
        if not self.path.is_dir():
            raise ModelError(f"{path}: expected a model directory, but this is a file")
        if not (self.path / MANIFEST).is_file():
            raise ModelError(f"{path}: has no {MANIFEST}; it is not a model, or not yet trained")
        self.parts = read_manifest(self.path / MANIFEST)
        if self._plugins.l1 and CONFUSION not in self.parts:
            log.warning("%s has no classifiers of confusable words to use a first language", path)
        self._loaded: dict[str, Any] = {}
        self._loading = Lock()

    @cached_property
    def decoder(self) -> Decoder:
        return self._load(DECODER, load_decoder)

    @cached_property
    def edit_selector(self) -> EditSelector:
        return self._load(EDITS, partial(load_edit_selector, plugins=self._plugins))

    @cached_property
    def ranker(self) -> Ranker:
        return self._load(RANKER, partial(load_ranker, plugins=self._plugins))

    @cached_property
    def combiner(self) -> Combiner:
        return self._load(COMBINER, partial(load_combiner, plugins=self._plugins))

    @cached_property
    def confusion(self) -> Confusion:
        return self._load(CONFUSION, partial(load_confusion, plugins=self._plugins))

    @property
    def method(self) -> str:
        """What won the last comparison on dev data: "1-best", "mbr", "edits" or "ranker"."""
        if DEFAULT not in self.parts:
            return BEST
        return self._load(DEFAULT, lambda _, part: str(part.settings["method"]))

    def choose(self, lists: Iterable[NBest]) -> Iterator[Correction]:
        """A correction for each list, by the model's `method`."""
        if self.method in (BEST, MBR):
            return map(select_by_agreement if self.method == BEST else select_by_mbr, lists)
        if self.method not in (EDITS, RANKER):
            raise ModelError(
                f"{self.path}: there is no method named {self.method}; upgrade rerank-gec"
            )
        return (self.edit_selector if self.method == EDITS else self.ranker).select(lists)

    @property
    def stage(self) -> str:
        """When its classifiers of confusable words make edits of their own: one of `STAGES`."""
        if CONFUSION not in self.parts:
            return OFF
        return self.parts[CONFUSION].settings.get("stage", OFF) if DECODER in self.parts else ALONE

    def correct(
        self, sentences: Iterable[str], *, stage: str | None = None, jobs: int | None = None
    ) -> Iterator[Correction]:
        """Decode tokenised sentences and `choose`, with the classifiers at `stage`."""

        def decode(sources: Iterable[str]) -> Iterator[Proposed]:
            return ((found, []) for found in self.choose(self.decoder.nbest(sources, jobs=jobs)))

        return (correction for correction, _ in self._staged(decode, sentences, stage))

    def propose(
        self, sentences: Sequence[str], *, stage: str | None = None, jobs: int | None = None
    ) -> Iterator[Proposed]:
        """The same, each with all the edits that were considered, and their confidences."""

        def decode(sources: Iterable[str]) -> Iterator[Proposed]:
            lists = list(self.decoder.nbest(sources, jobs=jobs))
            if self.method == EDITS:
                return zip(self.choose(lists), self.edit_selector.score(lists), strict=True)
            ranked = self.ranker.rerank(lists) if self.method == RANKER else lists
            return map(_by_scores, self.choose(lists), ranked)

        return self._staged(decode, sentences, stage)

    def _staged(
        self, decode: System, sentences: Iterable[str], stage: str | None
    ) -> Iterator[Proposed]:
        stage = stage or self.stage
        return (
            decode(sentences)
            if stage == OFF
            else in_stages(self.confusion, stage, decode, sentences)
        )

    def _load(self, name: str, load: Callable[[Path, Part], T]) -> T:
        if name not in self.parts:
            commands = f"`rerank train {name}`" + " or `rerank train system`" * (
                name not in (COMBINER, CONFUSION)
            )
            raise ModelError(f"{self.path}: the model has no {name} part; {commands} adds it")
        for file in self.parts[name].files.values():
            if not (self.path / file).is_file():
                raise ModelError(f"{self.path / file}: this file of the model is missing")
        try:
            with self._loading:
                if name not in self._loaded:
                    self._loaded[name] = load(self.path, self.parts[name])
                return cast(T, self._loaded[name])
        except InputError as error:
            raise ModelError(f"{self.path}: {error}") from None
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
            raise ModelError(f"{self.path / MANIFEST}: the {name} part is damaged") from None


def _by_scores(correction: Correction, nbest: NBest) -> Proposed:
    proposed = {each.edit: each for each in weigh_edits(propose_edits(nbest), softmax(nbest, 1))}
    chosen = tuple(
        own._replace(confidence=proposed.get(own.edit, own).confidence) for own in correction.edits
    )
    return correction._replace(edits=chosen), list(proposed.values())
