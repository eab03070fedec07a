"""N-best lists in JSON Lines: our own, and the usual home-made shapes."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import orjson

from rerank import _native
from rerank.errors import InputError, log
from rerank.nbest.formats.replies import is_unfinished
from rerank.nbest.hypotheses import FeatureBlock, Hypotheses, Hypothesis
from rerank.nbest.listing import Listing, ListOptions, Reader, Text, finite
from rerank.nbest.lists import NBest
from rerank.text.files import (
    Kind,
    Record,
    TextFile,
    as_text,
    field_names,
    find_key,
    first_record,
    format_record,
    holds_several,
    quote,
    read_records,
)
from rerank.text.sentences import as_sentence

T = TypeVar("T")

LIST_KEYS = (
    *("hypotheses", "hyps", "hypos", "candidates", "nbest", "n_best", "beams", "samples"),
    *("gec_outputs", "outputs", "predictions", "preds", "generations", "completions", "responses"),
    *("translations", "hypothesis", "prediction", "answers"),
)
_TEXT_KEYS = (
    *("text", "hypothesis", "hyp", "candidate", "output", "prediction", "correction", "corrected"),
    *("generated_text", "translation_text", "translation", "sentence", "content", "tokens"),
    *("response", "answer", "completion"),
)
_SCORE_KEYS = (
    *("score", "logprob", "log_prob", "sequence_score", "cumulative_logprob", "avg_logprob"),
    *("scores", "logprobs", "log_probs", "sequence_scores", "sequences_scores"),
)
_COST_KEYS = ("loss", "nll", "cost", "perplexity", "ppl", "losses", "costs")
_SAMPLE_KEYS = ("generations", "completions", "responses", "answers")
_ARRAYS = re.compile(r'\s*\[(?:\[*"|.*\]\s*\n\[)')
_OUR_KEYS = ("id", "source", "hypotheses")


def _is_our_format(record: Record) -> bool:
    entries = record.get("hypotheses")
    if not isinstance(entries, list):
        return False
    return all(isinstance(entry, dict) and "text" in entry for entry in entries)


@dataclass
class JsonLines(Reader):
    kinds = (Kind.JSON, Kind.EMPTY)

    def __post_init__(self) -> None:
        record = first_record(self.file)
        if _is_our_format(record):
            has_features = any("features" in entry for entry in record["hypotheses"])
            self.text = Text.DECODED if has_features and tuple(record) == _OUR_KEYS else Text.PLAIN

    def read(self) -> Iterator[Listing]:
        """Yield the lists in file order. Successive records of one sentence are one list."""
        file, options = self.file, self.options
        keys = (options.source_key, options.hypotheses_key, options.text_key, options.score_key)
        parse = partial(_parse, options)
        if _ARRAYS.match(file.start):
            records = _read_arrays(file, parse)
        else:
            records = read_records(file, parse, None if any(keys) else _native.JsonLists().read)
        number, last, irregular = -1, None, None
        last_id: object = None
        for line, (name, listing) in records:
            if last is None or listing.source != last.source or name != last_id:
                number += 1
                if type(name) is int and type(last_id) is int and name != last_id + 1:
                    irregular = irregular or (line, name, last_id)
            elif name is None and not _is_another_hypothesis(listing, last):
                number += 1
            last_id, last = name, listing
            yield listing._replace(number=number, line=line, id=name)
        if irregular:
            message = "%s, line %d: id %d follows id %d, but lists are taken in file order"
            log.warning(message, file.name, *irregular)


def _is_another_hypothesis(listing: Listing, last: Listing) -> bool:
    """Tell whether a record with no id continues a list. A repeated sentence repeats its answer."""
    single = len(listing.hypotheses) == len(last.hypotheses) == 1
    return single and bool(listing.source) and listing.hypotheses[0].text != last.hypotheses[0].text


def _read_arrays(file: TextFile, parse: Callable[[Record], T]) -> Iterator[tuple[int, T]]:
    """Read a file in which each line is a bare list of hypotheses."""

    def parse_line(line: str) -> T | None:
        try:
            return parse({"hypotheses": orjson.loads(line)}) if line.strip() else None
        except orjson.JSONDecodeError:
            raise InputError(f"expected a JSON list, but found {quote(line)}") from None

    return ((line, parsed) for line, parsed in enumerate(file.parse_lines(parse_line), 1) if parsed)


def _parse(options: ListOptions, record: Record | tuple[Any, ...]) -> tuple[object, Listing]:
    if isinstance(record, tuple):  # These are the fields of a line that our decoder wrote.
        name, source, texts, scores, *features = record
        sentence, decoded = as_sentence(source), Hypotheses(texts, scores, FeatureBlock(*features))
        return name, Listing(0, 0, decoded, source if options.raw else sentence)
    source_key = _key(record, options.source_key, field_names.SOURCE)
    fallbacks = (key for key in ("corrections", *_TEXT_KEYS) if key != source_key)
    key = _key(record, options.hypotheses_key, (*LIST_KEYS, *fallbacks))
    if key is None and source_key in _TEXT_KEYS and not options.source_key:
        key, source_key = source_key, None
    if key is None:
        raise InputError(
            f"found no hypotheses among the keys {', '.join(record)}; name theirs with"
            " --hypotheses-key"
        )
    source = as_text(record[source_key], source_key) if source_key else None
    if source_key and options.raw and isinstance(record[source_key], str):
        source = record[source_key]
    entries = record[key] if holds_several(key, record[key], source) else [record[key]]
    cut_off = is_unfinished(record)
    hypotheses = [None if cut_off else _hypothesis(entry, options) for entry in entries]
    if dict not in map(type, entries):
        hypotheses = _with_scores(hypotheses, record, options)
    usable = [hypothesis for hypothesis in hypotheses if hypothesis]
    unranked = key in _SAMPLE_KEYS and all(hypothesis.score is None for hypothesis in usable)
    sampled = (
        key == "samples" or record.get("sampled") is True or (unranked and options.sampled is None)
    )
    return record.get("id"), Listing(0, 0, usable, source, sampled, len(entries) - len(usable))


def _key(record: Record, requested: str | None, usual: tuple[str, ...]) -> str | None:
    if requested is not None and requested not in record:
        raise InputError(f'there is no key "{requested}", only {", ".join(record)}')
    return requested or find_key(record, usual)


def _hypothesis(entry: object, options: ListOptions) -> Hypothesis | None:
    match entry:
        case str():
            return Hypothesis(entry)
        case None:
            return None
        case dict():
            if (key := _key(entry, options.text_key, _TEXT_KEYS)) is None:
                raise InputError(
                    f"found no text among the keys {', '.join(entry)}; name it with --text-key"
                )
            if entry[key] is None or is_unfinished(entry):
                return None
            score_key = _key(entry, options.score_key, _SCORE_KEYS + _COST_KEYS)
            score = _score(entry[score_key], score_key) if score_key else None
            return Hypothesis(as_answer(entry[key], key), score, _features(entry.get("features")))
        case [text, float() | int() as score] | [float() | int() as score, text]:
            return Hypothesis(as_answer(text, "a hypothesis"), _score(score, "score"))
    return Hypothesis(as_answer(entry, "a hypothesis"))


def as_answer(value: object, what: str) -> str:
    """Return the value as text. A string stays as it is, since cleaning needs its line breaks."""
    if isinstance(value, list):
        with suppress(TypeError):
            return " ".join(value)
    return value if isinstance(value, str) else as_text(value, what)


def _with_scores(
    hypotheses: list[Hypothesis | None], record: Record, options: ListOptions
) -> list[Hypothesis | None]:
    """Give the hypotheses their scores, from a list beside that of the texts."""
    key = _key(record, options.score_key, _SCORE_KEYS + _COST_KEYS)
    if key is None or record[key] is None:
        return hypotheses
    scores = record[key] if isinstance(record[key], list) else [record[key]]
    if len(scores) != len(hypotheses):
        if not isinstance(record[key], list) and not options.score_key:
            return hypotheses  # One number for the whole record is not theirs.
        raise InputError(f'"{key}" has {len(scores)} values for {len(hypotheses)} hypotheses')
    return [
        hypothesis and hypothesis._replace(score=_score(score, key))
        for hypothesis, score in zip(hypotheses, scores, strict=True)
    ]


def _score(value: object, key: str) -> float | None:
    if isinstance(value, list):  # It has a score for each token.
        value = sum(as_number(part, key) or 0 for part in value)
    score = as_number(value, key)
    return -score if score and key in _COST_KEYS else score


def _features(features: object) -> dict[str, float]:
    if not isinstance(features, dict | None):
        raise InputError('expected "features" to be an object of numbers')
    columns = {}
    for name, value in (features or {}).items():
        parts = {name: value}
        if isinstance(value, list):
            parts = {f"{name}[{index}]": part for index, part in enumerate(value)}
        for column, part in parts.items():
            if (number := as_number(part, column)) is not None:
                columns[column] = number
    return columns


def as_number(value: object, key: str) -> float | None:
    if value is None:
        return None
    try:
        return float(finite(value if isinstance(value, int | float) else float(value)))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        quoted = quote(json.dumps(value))
        raise InputError(f'expected a number for "{key}", but found {quoted}') from None


def format_json(number: int, nbest: NBest) -> str:
    features = nbest.columns.features
    if isinstance(features, FeatureBlock) and not nbest.sampled and 0 <= number < 2**32:
        columns: Any = nbest.columns.texts, nbest.columns.scores, *features
        if line := _native.format_json_list(number, nbest.source, *columns):
            return line
    hypotheses = []
    for hypothesis in nbest.hypotheses:
        entry: dict[str, object] = {"text": hypothesis.text}
        if hypothesis.score is not None:
            entry["score"] = hypothesis.score
        if hypothesis.features:
            entry["features"] = dict(hypothesis.features)
        hypotheses.append(entry)
    record = {"id": number, "source": nbest.source, "hypotheses": hypotheses}
    return format_record(record | {"sampled": True} if nbest.sampled else record)
