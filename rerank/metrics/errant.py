"""ERRANT's comparison of edits (Bryant, Felice and Briscoe 2017), which BEA-2019 scores by."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product
from typing import Any

from rerank.errors import InputError, RerankError, needs_extra
from rerank.metrics.f_score import Counts, EditMetric, EditTally
from rerank.metrics.metric import Statistics
from rerank.text import AnnotatedSentence, GoldEdit
from rerank.text.files import quote
from rerank.text.scripts import is_mostly_unspaced, normalize

_HAN, _KANA = re.compile("[\u4e00-\u9fff]"), re.compile("[\u3040-\u30ff]")


@dataclass(frozen=True, kw_only=True)
class Errant(EditMetric):
    """An edit is right if the gold has the same span and correction; for `detection`, the span.

    Plain text is first annotated by the errant package, which needs spaCy's English model. For a
    system's own M2 file, give its sentences to `tally().add_edits`, which needs neither. Nor does
    a script without spaces, whose edits are our own.
    """

    name = "errant"
    detection: bool = False
    spacy_model: str = "en_core_web_sm"

    @property
    def label(self) -> str:
        return f"ERRANT detection F{self.beta:g}" if self.detection else f"ERRANT F{self.beta:g}"

    def _settings(self) -> dict[str, object]:
        return {"beta": f"{self.beta:g}", "aspect": "detection" if self.detection else "correction"}

    @property
    def annotator_signature(self) -> str:
        """Return the versions that a score of plain text also depends on."""
        from importlib.metadata import version

        model = _annotator(self.spacy_model).nlp.meta
        return f"errant:{version('errant')}|{model['lang']}_{model['name']}:{model['version']}"

    def counts(self, sentence: AnnotatedSentence, hypotheses: Sequence[str]) -> list[list[Counts]]:
        proposed = (_annotate(self.spacy_model, sentence.source, text) for text in hypotheses)
        annotators = _edits_by_annotator(sentence)
        return [[_total(self._compare(edits, gold)) for gold in annotators] for edits in proposed]

    def _counts_by_type(
        self, sentence: AnnotatedSentence, hypothesis: str, choice: int
    ) -> Iterator[tuple[str, Counts]]:
        edits = _annotate(self.spacy_model, sentence.source, hypothesis)
        return self._compare(edits, _edits_by_annotator(sentence)[choice])

    def _compare(
        self, edits: Iterable[GoldEdit], gold: Iterable[GoldEdit]
    ) -> Iterator[tuple[str, Counts]]:
        """Yield each edit's counts under its type: the gold one, unless it is a false positive."""
        proposed, expected = self._index(edits), self._index(gold)
        for key, types in expected.items():
            correct = int(key in proposed)
            yield from ((name, Counts(correct, correct, 1)) for name in types)
        for key in proposed.keys() - expected.keys():
            yield from ((name, Counts(0, 1, 0)) for name in proposed[key])

    def _index(self, edits: Iterable[GoldEdit]) -> dict[object, list[str]]:
        types = defaultdict[object, list[str]](list)
        for edit in edits:
            if self.detection or edit.type != "UNK":
                types[edit[:2] if self.detection else edit[:3]].append(edit.type)
        return types

    def _preference(self, total: Counts) -> tuple[float, int, int, int]:
        return round(self.fractions(total)[0], 4), total.correct, -total.proposed, -total.gold

    def tally(self, *, by_type: bool = False) -> "ErrantTally":
        return ErrantTally(self, by_type)


class ErrantTally(EditTally):
    _metric: Errant

    def add_edits(self, sentence: AnnotatedSentence, system: AnnotatedSentence) -> Statistics:
        """Count the next sentence, as `add` does, for a hypothesis that comes as edits."""
        if normalize("NFKC", system.source) != normalize("NFKC", sentence.source):
            raise InputError(
                f"sentence {self.sentences + 1} is {quote(sentence.source)} in the gold data, but"
                f" {quote(system.source)} in {self.name}"
            )
        pairs = product(_edits_by_annotator(system), _edits_by_annotator(sentence))
        compared = [list(self._metric._compare(edits, gold)) for edits, gold in pairs]
        options = list(map(_total, compared))
        choice = self._choose(options)
        self._add_types(compared[choice])
        return self._record(options[choice])


def _edits_by_annotator(sentence: AnnotatedSentence) -> list[tuple[GoldEdit, ...]]:
    """Return the edits; in a script without spaces, joined as by ChERRANT (Zhang et al. 2022)."""
    edits = list(sentence.annotations.values()) or [()]
    if not is_mostly_unspaced(sentence.source):
        return edits
    if sentence.is_extracted and sentence.annotations:
        texts = map(sentence.reference, sentence.annotations)
        return [_annotate_unspaced(sentence.source, text) for text in texts]
    return list(map(_join_touching, edits))


def _annotate_unspaced(source: str, text: str) -> tuple[GoldEdit, ...]:
    """Find the edits. As in ChERRANT, a correction in Chinese is first simplified."""
    if _HAN.search(text) and not _KANA.search(text):
        simplified = _simplifier().convert(text.replace(" ", ""))  # It reads whole words.
        if len(simplified) == len(text) - text.count(" "):
            characters = iter(simplified)
            text = "".join(old if old == " " else next(characters) for old in text)
    return _join_touching(AnnotatedSentence.from_references(source, [text]).annotations[0])


@cache
def _simplifier() -> Any:
    from opencc import OpenCC

    return OpenCC("t2s")


def _join_touching(edits: Iterable[GoldEdit]) -> tuple[GoldEdit, ...]:
    """Join edits that touch. Those of ChERRANT's own files, with its types, stay as they are."""
    joined: list[GoldEdit] = []
    for edit in edits:
        if joined and joined[-1].end == edit.start and ":" in edit.type:
            text = f"{joined[-1].corrections[0]} {edit.corrections[0]}".strip()
            joined[-1] = GoldEdit(joined[-1].start, edit.end, (text,), "R:OTHER")
        else:
            joined.append(edit)
    return tuple(joined)


def _total(compared: Iterable[tuple[str, Counts]]) -> Counts:
    return Counts(*map(sum, zip((0, 0, 0), *(counts for _, counts in compared), strict=True)))


@cache
def _annotator(model: str) -> Any:
    with needs_extra("errant"):
        import errant
        import spacy
    try:
        nlp = spacy.load(model, disable=["ner"])
    except OSError:
        raise RerankError(f"ERRANT needs a model: python -m spacy download {model}") from None
    if not {"tagger", "parser"} <= set(nlp.pipe_names):
        raise RerankError(f"ERRANT needs a model with a tagger and a parser, which {model} lacks")
    return errant.load("en", nlp)


@lru_cache(maxsize=64)
def _parse(model: str, sentence: str) -> Any:
    return _annotator(model).parse(sentence)


@lru_cache(maxsize=64)
def _annotate(model: str, source: str, hypothesis: str) -> tuple[GoldEdit, ...]:
    if is_mostly_unspaced(source):
        return _annotate_unspaced(source, hypothesis)
    if hypothesis == source:
        return ()
    edits = _annotator(model).annotate(_parse(model, source), _parse(model, hypothesis))
    return tuple(GoldEdit(edit.o_start, edit.o_end, (edit.c_str,), edit.type) for edit in edits)
