"""The main jobs, on strings in memory."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from numbers import Real
from typing import Any, TypeAlias, TypeVar

from rerank.combine import Combination, Correction, Outputs, select_by_agreement, select_by_mbr
from rerank.combine.corrected_text import CorrectedText, restore_correction
from rerank.errors import InputError
from rerank.features import FeatureFunction
from rerank.language.raw_sentence import RawSentence
from rerank.metrics import M2, Metric, Score
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.outputs import tokenize_outputs
from rerank.nbest.raw import restore_list, tokenize_list
from rerank.system import Model, Plugins, open_model
from rerank.system.correcting import correct_lines
from rerank.system.starter import expecting_english
from rerank.text import AnnotatedSentence
from rerank.text.files.encodings import split_lines
from rerank.text.files.inputs import PathLike, quote

T = TypeVar("T")
Hypotheses: TypeAlias = NBest | Iterable[str | tuple[str, float] | Hypothesis | Mapping[str, Any]]
"""Best first: texts, each text with its score, or the dictionaries of a Hugging Face pipeline."""


class Corrector:
    """A model directory, for ordinary text. Tokenised text is fine too.

    With no model, `correct` and `nbest` use the starter, and the rest need no training. `functions`
    are the feature functions that the model was trained with.
    """

    def __init__(
        self,
        model: PathLike | None = None,
        *,
        functions: Mapping[str, FeatureFunction] | None = None,
    ) -> None:
        self._trained = None if model is None else Model(model, Plugins(functions=functions or {}))

    @cached_property
    def model(self) -> Model:
        return self._trained or open_model()

    def correct(self, text: str) -> CorrectedText:
        """Any amount of text. Nothing changes but the corrected spans."""
        lines = split_lines(_checked(text))
        passages = correct_lines(self.model, lines if self._trained else expecting_english(lines))
        edits = (
            edit.moved(offset) for offset, corrected, _ in passages for edit in corrected.edits
        )
        return CorrectedText(text, tuple(edits))

    def nbest(self, sentence: str, k: int = 10) -> NBest:
        raw = RawSentence(_checked(sentence))
        [found] = self.model.decoder.nbest([raw.source], k)
        return restore_list(raw, found)

    def rank(
        self,
        source: str,
        hypotheses: Hypotheses,
        *,
        sampled: bool = False,
        method: str | None = None,
    ) -> CorrectedText:
        """The hypothesis that the model's ranker prefers, or with no model, MBR.

        A ranker with no sure gain on dev gives the first, unless `method` is "model" or "mbr".
        """
        if method not in (None, "mbr", *["model"] * bool(self._trained)):
            raise InputError(f'the method must be "mbr", or with a model, "model"; not {method!r}')

        def choose(nbest: NBest) -> Correction:
            if not self._trained or method == "mbr":
                return select_by_mbr(nbest)
            ranker = self._trained.ranker
            return next((replace(ranker, beats_best=True) if method else ranker).select([nbest]))

        return _chosen(choose, source, hypotheses, sampled)

    def select_edits(
        self,
        source: str,
        hypotheses: Hypotheses,
        *,
        sampled: bool = False,
        threshold: float | None = None,
    ) -> CorrectedText:
        """The edits that the model's classifier trusts, or else that the list agrees on."""
        if threshold is not None and not 0 <= threshold <= 1:
            raise InputError(f"the threshold must be from 0 to 1, not {threshold}")

        def choose(nbest: NBest) -> Correction:
            if self._trained:
                return next(self._trained.edit_selector.select([nbest], threshold=threshold))
            return select_by_agreement(nbest, threshold=threshold)

        return _chosen(choose, source, hypotheses, sampled)

    def combine(
        self,
        source: str | None,
        outputs: Mapping[str, str] | Sequence[str],
        *,
        method: str | None = None,
    ) -> CorrectedText:
        """Systems' outputs, by name if there is a model. `method` is as in `Combination`."""
        if not isinstance(outputs, Mapping):
            outputs = {str(at): text for at, text in enumerate(_several(outputs, "outputs"))}
        way = Combination(method=method, combiner=self._trained.combiner if self._trained else None)
        sentences, row = tokenize_outputs(
            Outputs(source and _checked(source), {n: _checked(t) for n, t in outputs.items()})
        )
        [correction] = way.correct([row])
        return restore_correction(sentences, correction)


def score(
    hypotheses: Iterable[str | CorrectedText],
    sources: Iterable[str],
    references: Iterable[str | Sequence[str]],
    metric: Metric | None = None,
) -> Score:
    """Of ordinary text, by default in M2 F0.5. Each source has one reference, or a list of them.

    The gold edits are found from the references. To score against an annotator's own edits, as
    published figures do, use a metric's `score`.
    """
    if not isinstance(metric, Metric | None):
        raise InputError("expected a metric from rerank.metrics, such as Gleu()")
    gold, texts = [], []
    columns: tuple[list[Any], ...] = (
        _several(hypotheses, "hypotheses"),
        _several(sources, "sources"),
        _several(references, "references"),
    )
    if len(set(map(len, columns))) > 1:
        raise InputError(
            "there are {} hypotheses, {} sources and {} references".format(*map(len, columns))
        )
    for hypothesis, source, own in zip(*columns, strict=True):
        sentence = RawSentence(_checked(source))
        text, *corrections = sentence.retokenize(
            [*map(_checked, [hypothesis, *([own] if isinstance(own, str) else own)])]
        )
        if not corrections:
            raise InputError(f"{quote(source)} has no reference")
        gold.append(AnnotatedSentence.from_references(sentence.source, corrections))
        texts.append(text)
    return (metric or M2()).score(texts, gold)


def _chosen(
    choose: Callable[[NBest], Correction], source: str, hypotheses: Hypotheses, sampled: bool
) -> CorrectedText:
    entries = hypotheses.hypotheses if isinstance(hypotheses, NBest) else hypotheses
    given = tuple(map(_hypothesis, _several(entries, "hypotheses")))
    sentence, nbest = tokenize_list(NBest(_checked(source), given, sampled))
    return restore_correction([sentence], choose(nbest))


def _hypothesis(entry: object) -> Hypothesis:
    match entry:
        case Hypothesis():
            return entry
        case CorrectedText() | str():
            return Hypothesis(_checked(entry))
        case [str() as text, Real() as value]:
            return Hypothesis(_checked(text), float(value))
        case {"generated_text": str() as text} | {"text": str() as text}:
            return Hypothesis(_checked(text))
    raise InputError(f"expected a text, or a text and its score, but was given {entry!r:.60}")


def _checked(text: object) -> str:
    if not isinstance(text, str | CorrectedText):
        raise InputError(f"expected a string, but was given {type(text).__name__}")
    try:
        str(text).encode()
    except UnicodeEncodeError as error:
        raise InputError(f"character {error.start} is half of a surrogate pair") from None
    return str(text)


def _several(items: Iterable[T], what: str) -> list[T]:
    if isinstance(items, str):
        raise InputError(f"expected a list of {what}, but was given one string")
    return list(items)
