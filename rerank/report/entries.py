"""The systems that a report compares: users' files, and what a model makes of them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from rerank.combine import Correction, Outputs, ScoredEdit
from rerank.combine.explanation import explain_decoder
from rerank.errors import InputError, ModelError
from rerank.language import Language
from rerank.language.raw_sentence import RawSentence
from rerank.nbest import ListOptions, NBest
from rerank.nbest.beside_gold import holds_lists, read_to_score
from rerank.nbest.reading import read_lists
from rerank.nbest.system_names import SystemFile, match_systems
from rerank.pipeline import Pipeline, build_pipeline
from rerank.registry import (
    CLASSIFIER,
    COMBINE,
    COMBINER,
    CORRECT,
    DECODER,
    MBR,
    RELIABILITY,
    SELECT,
    VERIFIER,
    VOTE,
)
from rerank.selection.correction import Reasons
from rerank.storage import Model
from rerank.text import extract_edits, retokenize
from rerank.text.corpora.sources import Sources
from rerank.text.files import (
    Kind,
    PathLike,
    Record,
    TextFile,
    as_text,
    first_record,
    in_lockstep,
    quote,
    read_records,
)


class Entry(NamedTuple):
    """Each sequence has an item for each sentence, or none."""

    name: str
    texts: Sequence[str]
    lists: Sequence[NBest] = ()
    candidates: Sequence[Sequence[ScoredEdit]] = ()
    reasons: Sequence[Reasons] = ()
    is_given: bool = True
    """As a file, and not made by a model."""

    def among(self, places: Sequence[int]) -> "Entry":
        """Of a file's entry, only these sentences."""
        columns: list[Any] = [[own[at] for at in places if own] for own in self[1:4]]
        return Entry(self.name, *columns)


def read_entry(name: str, file: TextFile, sources: Sources, options: ListOptions) -> Entry:
    """A system's output, its lists, or corrections with their confidences."""
    if file.kind is Kind.JSON and {"source", "text", "edits"} <= first_record(file).keys():
        records = (found for _, found in read_records(file, partial(_correction, options.language)))
        rows = in_lockstep([(sources.name, sources), (file.name, records)])
        texts, edits = [], []
        for number, (source, correction) in enumerate(rows, 1):
            if correction.source != source:
                raise InputError(
                    f"{file.name}: sentence {number} is {quote(correction.source)},"
                    f" but the gold data has {quote(source)}"
                )
            texts.append(correction.text)
            edits.append(correction.edits)
        return Entry(name, texts, candidates=edits)
    if file.kind is not Kind.M2 and holds_lists(file, sources, options):
        lists = list(read_lists(file, sources, options, alone=False))
        several = any(len(nbest.hypotheses) > 1 for nbest in lists)
        return Entry(name, [nbest.best for nbest in lists], lists if several else ())
    return Entry(name, list(read_to_score(file, sources, options)))


def _correction(language: Language | None, record: Record) -> Correction:
    source, text = (as_text(record.get(key), key) for key in ("source", "text"))
    try:
        spans = [(e["start"], e["end"], float(e["confidence"])) for e in record["edits"]]
        if any("alternatives" in edit for edit in record["edits"]):  # Its offsets are characters.
            if language:
                written = RawSentence(record["source"], language)
                source, [text] = written.source, written.retokenize([text])
                before = [written.tokens_before(at) for span in spans for at in span[:2]]
            else:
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


def side_by_side(
    sources: Iterable[str], names: Sequence[str], entries: Sequence[Entry]
) -> Iterator[NBest]:
    """As `combine` would read them."""
    for source, *texts in zip(sources, *(entry.texts for entry in entries), strict=True):
        yield Outputs(source, dict(zip(names, retokenize(source, texts), strict=True)))


def model_entries(
    model: Model, files: Sequence[SystemFile], entries: Sequence[Entry], sources: Sequence[str]
) -> Iterator[Entry]:
    """Its combination of the systems, its choice from any lists, or else its own corrections."""
    if model.parts.keys() == {VERIFIER}:
        yield from verified_entries(model.path, entries, sources)
    elif COMBINER in model.parts and len(files) > 1:
        pipeline = build_pipeline(COMBINE, model)
        names = match_systems(files, pipeline.systems)
        rows = side_by_side(sources, names, entries)
        yield _decided("combined", model, pipeline, rows)._replace(lists=())
    elif with_lists := [entry for entry in entries if entry.lists]:
        pipeline = build_pipeline(CORRECT, model, generator=None)
        for entry in with_lists:
            yield _decided(f"{entry.name} + model", model, pipeline, entry.lists)._replace(lists=())
    elif DECODER in model.parts:
        yield _decided("model", model, build_pipeline(CORRECT, model), sources)
    else:
        raise ModelError(
            f"{model.path}: it has no decoder, so it needs the lists or the systems that it is for"
        )


def verified_entries(
    verifier: PathLike, entries: Sequence[Entry], sources: Sequence[str]
) -> Iterator[Entry]:
    """What its verifier makes of each system's lists; and of the outputs, combined."""
    if not entries:
        raise ModelError(f"{verifier}: a verifier needs outputs or lists to judge")
    if len(entries) > 1 or not entries[0].lists:
        rows = side_by_side(sources, [entry.name for entry in entries], entries)
        name = "combined" if len(entries) > 1 else entries[0].name
        pipeline = build_pipeline(COMBINE, verifier=verifier)
        yield _decided(f"{name} + verifier", None, pipeline, rows)._replace(lists=())
    for entry in (entry for entry in entries if entry.lists):
        pipeline = build_pipeline(SELECT, verifier=verifier)
        yield _decided(f"{entry.name} + verifier", None, pipeline, entry.lists)._replace(lists=())


def _decided(name: str, model: Model | None, pipeline: Pipeline, items: Iterable[object]) -> Entry:
    """A classifier's curve takes in all its candidates. Another method's has only what it made."""
    found = list(pipeline.explain(items))
    texts = [own.correction.text for own in found]
    entry = Entry(name, texts, [own.nbest for own in found], is_given=False)
    if pipeline.systems or pipeline.method not in (VOTE, MBR):
        by_edit = pipeline.method in (CLASSIFIER, RELIABILITY, VERIFIER)
        candidates = [own.considered if by_edit else own.correction.edits for own in found]
        return entry._replace(candidates=candidates, reasons=[own.reasons for own in found])
    if pipeline.method == VOTE and model and DECODER in model.parts:
        return entry._replace(reasons=list(explain_decoder(model.decoder.weights, entry.lists)))
    return entry
