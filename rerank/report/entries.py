"""The systems that a report compares: users' files, and what a model makes of them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rerank.combine import Combination, Correction, Outputs, ScoredEdit
from rerank.combine.combination import CLASSIFIER
from rerank.combine.scorers import explanation
from rerank.combine.scorers.explanation import Reasons
from rerank.combine.system_classifier import SystemClassifier
from rerank.combine.training.comparison import BEST
from rerank.combine.training.gold_lists import LISTS_A_BATCH
from rerank.errors import InputError, ModelError
from rerank.nbest import ListOptions, NBest
from rerank.nbest.beside_gold import holds_lists, read_to_score
from rerank.nbest.reading import read_lists
from rerank.nbest.system_names import SystemFile, match_systems
from rerank.parallel import batched
from rerank.system import Model
from rerank.system.parts.combiner import COMBINER
from rerank.system.parts.decoder import DECODER
from rerank.system.parts.edits import EDITS
from rerank.system.parts.ranker import RANKER
from rerank.text import extract_edits, retokenize
from rerank.text.corpora.sources import Sources
from rerank.text.files.inputs import TextFile, quote
from rerank.text.files.json_lines import Record, as_text, first_record, read_records
from rerank.text.files.kinds import Kind
from rerank.text.files.lockstep import in_lockstep


class Entry(NamedTuple):
    """Each sequence has an item for each sentence, or none."""

    name: str
    texts: Sequence[str]
    lists: Sequence[NBest] = ()
    candidates: Sequence[Sequence[ScoredEdit]] = ()
    reasons: Sequence[Reasons] = ()

    def first(self, size: int) -> "Entry":
        return self._replace(
            texts=self.texts[:size], lists=self.lists[:size], candidates=self.candidates[:size]
        )


def read_entry(name: str, file: TextFile, sources: Sources, options: ListOptions) -> Entry:
    """A system's output, its lists, or corrections with their confidences."""
    if file.kind is Kind.JSON and {"source", "text", "edits"} <= first_record(file).keys():
        records = (found for _, found in read_records(file, _correction))
        rows = in_lockstep([(sources.name, sources), (file.name, records)])
        found = [_checked(file, number, *row) for number, row in enumerate(rows, 1)]
        return Entry(name, [each.text for each in found], candidates=[each.edits for each in found])
    if file.kind is not Kind.M2 and holds_lists(file, sources, options):
        lists = list(read_lists(file, sources, options))
        several = any(len(nbest.hypotheses) > 1 for nbest in lists)
        return Entry(name, [nbest.best for nbest in lists], lists if several else ())
    return Entry(name, list(read_to_score(file, sources, options)))


def _correction(record: Record) -> Correction:
    source, text = (as_text(record.get(key), key) for key in ("source", "text"))
    try:
        spans = [(e["start"], e["end"], float(e["confidence"])) for e in record["edits"]]
        if any("alternatives" in edit for edit in record["edits"]):  # Its offsets are characters.
            [text] = retokenize(source, [text])
            before = [len(record["source"][:at].split()) for span in spans for at in span[:2]]
            spans = list(zip(before[::2], before[1::2], (span[2] for span in spans), strict=True))
        nearest = [
            (edit, min(spans, key=lambda s: abs(s[0] - edit.start) + abs(s[1] - edit.end))[2])
            for edit in extract_edits(source, text)
        ]
        if all(0 <= confidence <= 1 for _, confidence in nearest):
            return Correction(source, tuple(ScoredEdit(*pair, ()) for pair in nearest))
    except (KeyError, TypeError, ValueError, OverflowError):
        pass
    raise InputError("expected edits, each with a start, an end and a confidence from 0 to 1")


def _checked(file: TextFile, number: int, source: str, correction: Correction) -> Correction:
    if correction.source != source:
        raise InputError(
            f"{file.name}: sentence {number} is {quote(correction.source)},"
            f" but the gold data has {quote(source)}"
        )
    return correction


def model_entries(
    model: Model, files: Sequence[SystemFile], entries: Sequence[Entry], sources: Sequence[str]
) -> Iterator[Entry]:
    """Its combination of the systems, its choice from any lists, or else its own corrections."""
    with_lists = [entry for entry in entries if entry.lists]
    if COMBINER in model.parts and len(files) > 1:
        yield _combined(model, match_systems(files, model.combiner.systems), entries, sources)
    elif with_lists:
        yield from (_chosen(model, f"{entry.name} + model", entry.lists) for entry in with_lists)
    elif DECODER in model.parts:
        lists = list(model.decoder.nbest(sources))
        yield _chosen(model, "model", lists)._replace(lists=lists)
    else:
        raise ModelError(
            f"{model.path}: it has no decoder, so it needs the lists or the systems that it is for"
        )


def _combined(
    model: Model, names: Sequence[str], entries: Sequence[Entry], sources: Sequence[str]
) -> Entry:
    rows = [
        Outputs(source, dict(zip(names, retokenize(source, texts), strict=True)))
        for source, *texts in zip(sources, *(entry.texts for entry in entries), strict=True)
    ]
    corrections = list(Combination(combiner=model.combiner).correct(rows))
    entry = Entry(
        "combined", [c.text for c in corrections], candidates=[c.edits for c in corrections]
    )
    if model.combiner.method == CLASSIFIER and isinstance(
        trained := model.combiner.trained, SystemClassifier
    ):
        reasons = list(explanation.explain_classifier(trained, rows))
        return entry._replace(candidates=trained.score(rows), reasons=reasons)
    return entry


def _chosen(model: Model, name: str, lists: Sequence[NBest]) -> Entry:
    corrections = list(model.choose(lists))
    texts = [correction.text for correction in corrections]
    if model.method == EDITS:
        selector = model.edit_selector
        cut = batched(
            (nbest.top(None if nbest.sampled else selector.k) for nbest in lists), LISTS_A_BATCH
        )
        candidates = [found for some in cut for found in selector.score(some)]
        return Entry(
            name, texts, (), candidates, list(explanation.explain_selector(selector, lists))
        )
    if model.method == RANKER:
        made = [correction.edits for correction in corrections]
        return Entry(name, texts, (), made, list(explanation.explain_ranker(model.ranker, lists)))
    if model.method == BEST and DECODER in model.parts:
        return Entry(
            name, texts, reasons=list(explanation.explain_decoder(model.decoder.weights, lists))
        )
    return Entry(name, texts)
