"""N-best lists in JSON Lines: our own, and the usual home-made shapes."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby, islice, pairwise
from typing import Any, NamedTuple, TypeVar

import orjson

from rerank import _native
from rerank.errors import InputError, located
from rerank.nbest.formats.json_keys import LIST_KEYS, TEXT_KEYS, find_output_key
from rerank.nbest.formats.replies import is_unfinished
from rerank.nbest.hypotheses import FeatureBlock, Hypotheses, Hypothesis
from rerank.nbest.list_kinds import says_samples
from rerank.nbest.listing import REPEATED_SOURCES, Listing, ListOptions, Reader, Text, finite
from rerank.nbest.lists import MAX_HYPOTHESES, NBest
from rerank.text.files import (
    Kind,
    Record,
    TextFile,
    as_id,
    as_string,
    as_text,
    field_names,
    find_key,
    first_record,
    format_record,
    holds_several,
    id_of,
    quote,
    read_records,
)

T = TypeVar("T")

_SCORE_KEYS = (
    *("score", "logprob", "log_prob", "sequence_score", "cumulative_logprob", "avg_logprob"),
    *("scores", "logprobs", "log_probs", "sequence_scores", "sequences_scores"),
    *("confidence", "probability", "prob"),
)
_COST_KEYS = ("loss", "nll", "cost", "perplexity", "ppl", "losses", "costs")
_ARRAYS = re.compile(r'\s*\[(?:\[*"|.*\]\s*\n\[)')
_OUR_FEATURE = re.compile(r"phrase-direct|spelling-errors|.*:unigrams")
"""One of these is in the lists of our decoder, of the starter, and of MEMT."""


def _is_our_format(record: Record) -> bool:
    entries = record.get("hypotheses")
    if not isinstance(entries, list):
        return False
    return all(isinstance(entry, dict) and "text" in entry for entry in entries)


class _Row(NamedTuple):
    listing: Listing
    document: object = None
    rank: float | None = None


@dataclass
class JsonLines(Reader):
    kinds = (Kind.JSON, Kind.EMPTY)

    def __post_init__(self) -> None:
        record = first_record(self.file)
        if any(map(_is_chat, record.values())):
            self.text = Text.CHAT
        elif _is_our_format(record):
            features = (entry.get("features") for entry in record["hypotheses"])
            names = (name for named in features if isinstance(named, dict) for name in named)
            self.text = Text.DECODED if any(map(_OUR_FEATURE.fullmatch, names)) else Text.PLAIN

    def read(self) -> Iterator[Listing]:
        """Yield the lists in file order. Successive records of one sentence are one list."""
        file, options = self.file, self.options
        keys = (options.source_key, options.hypotheses_key, options.text_key, options.score_key)
        first = first_record(file)
        if _ARRAYS.match(file.start):
            records = _read_arrays(file, partial(_parse, options, None))
        else:
            with located(file.name):
                is_named = options.hypotheses_key or options.text_key
                key = None if is_named else find_output_key(first, options.source_key)
            shortcut = None if any(keys) else _native.JsonLists().read
            records = read_records(file, partial(_parse, options, key), shortcut)
        for number, run in enumerate(self._runs(records, "id" in first)):
            if len(run) > 1:
                run.sort(key=lambda numbered: numbered[1].rank or 0)
            for line, (listing, document, _) in run:
                is_part = listing.is_part and document is None  # Ids may restart in each document.
                yield Listing(number, line, *listing[2:-1], is_part)

    def _runs(
        self, records: Iterator[tuple[int, _Row]], has_id: bool
    ) -> Iterator[list[tuple[int, _Row]]]:
        """Yield the records of each list. With no ids, a repeated sentence repeats its answer."""
        head = list(islice(records, 200))
        pairs = [*pairwise(row.listing for _, row in head)]
        same = [(a, b) for a, b in pairs if a.source and a.source == b.source and a.is_part]
        has_lists = len(same) > max(1, REPEATED_SOURCES * len(head))
        # A key such as "index" may number the hypotheses, and not the sentences.
        counts_rows = (
            has_lists and not has_id and all(above.id != below.id for above, below in same)
        )

        def key(numbered: tuple[int, _Row]) -> tuple[object, ...]:
            listing, document, _ = numbered[1]
            names_the_list = not counts_rows and listing.id != document
            return listing.id if names_the_list else None, listing.source, document

        for (id, source, _), group in groupby(chain(head, records), key):
            while run := [*islice(group, MAX_HYPOTHESES + 1)]:
                if len(run) == 1:
                    yield run
                    break
                first = run[0][1].listing
                differ = (row.listing.hypotheses != first.hypotheses for _, row in run)
                if self.options.per_source != 1 and (
                    id is not None or (source and first.is_part and (has_lists or any(differ)))
                ):
                    yield run
                else:
                    yield from ([numbered] for numbered in run)


def _read_arrays(file: TextFile, parse: Callable[[Record], T]) -> Iterator[tuple[int, T]]:
    """Read a file in which each line is a bare list of hypotheses."""

    def parse_line(line: str) -> T | None:
        try:
            return parse({"outputs": orjson.loads(line)}) if line.strip() else None
        except orjson.JSONDecodeError:
            raise InputError(f"expected a JSON list, but found {quote(line)}") from None

    return ((line, parsed) for line, parsed in enumerate(file.parse_lines(parse_line), 1) if parsed)


def _parse(options: ListOptions, usual_key: str | None, record: Record | tuple[Any, ...]) -> _Row:
    if isinstance(record, tuple):  # These are the fields of a line that our decoder wrote.
        id, source, texts, scores, *features = record
        return _Row(
            Listing(0, 0, Hypotheses(texts, scores, FeatureBlock(*features)), source, id=id)
        )
    source_key = _key(record, options.source_key, field_names.SOURCE)
    key = _key(record, options.hypotheses_key, (usual_key, *LIST_KEYS) if usual_key else LIST_KEYS)
    if key is None and options.text_key:
        key = next(
            (key for key in ("corrections", *TEXT_KEYS) if _has_objects(record.get(key))), None
        )
    if options.text_key and not _has_objects(record.get(key or "")):  # It is the record's own key.
        if options.hypotheses_key not in (None, options.text_key) and record[key or ""]:
            raise InputError(f'the hypotheses under "{key}" have no key "{options.text_key}"')
        if record.get(key or "") != []:
            key = _key(record, options.hypotheses_key or options.text_key, ())
    if key == source_key and not options.source_key:
        source_key = None
    if key is None:
        raise InputError(
            f"found no hypotheses among the keys {', '.join(record)}; name theirs with"
            " --hypotheses-key"
        )
    source = as_string(record[source_key], source_key) if source_key else None
    is_list = not _is_chat(record[key]) and holds_several(key, record[key], source)
    entries = record[key] if is_list else [record[key]]
    has_ranks = isinstance(entries[0] if entries else None, dict) and "rank" in entries[0]
    if has_ranks:
        entries = sorted(entries, key=lambda entry: _rank_of(entry) or 0)
    cut_off, rank = is_unfinished(record), _rank_of(record)
    hypotheses = [None if cut_off else _hypothesis(entry, options) for entry in entries]
    if dict not in map(type, entries):
        hypotheses = _with_scores(hypotheses, record, options)
    usable = [hypothesis for hypothesis in hypotheses if hypothesis]
    sampled = record.get("sampled")
    if not isinstance(sampled, bool):
        has_scores = any(hypothesis.score is not None for hypothesis in usable)
        is_ranked = has_scores or has_ranks or rank is not None
        sampled = False if is_ranked and key != "samples" else says_samples(key)
    unusable = len(entries) - len(usable)
    document = record.get(find_key(record, field_names.DOCUMENT) or "")
    listing = Listing(0, 0, usable, source, sampled, unusable, id_of(record), not is_list)
    return _Row(listing, None if document is None else as_id(document), rank)


def _rank_of(entry: object) -> float | None:
    return as_number(entry.get("rank"), "rank") if isinstance(entry, dict) else None


def _has_objects(value: object) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and dict in map(type, value))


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
            if (key := _key(entry, options.text_key, TEXT_KEYS)) is None:
                raise InputError(
                    f"found no text among the keys {', '.join(entry)}; name it with --text-key"
                )
            if entry[key] is None or is_unfinished(entry):
                return None
            score_key = _key(entry, options.score_key, _SCORE_KEYS + _COST_KEYS)
            score = _score(entry[score_key], score_key, options) if score_key else None
            return Hypothesis(as_answer(entry[key], key), score, _features(entry.get("features")))
        case list() if _is_chat(entry):
            return Hypothesis(as_answer(entry, "a hypothesis"))
        case [text, float() | int() as score] | [float() | int() as score, text]:
            return Hypothesis(as_answer(text, "a hypothesis"), as_number(score, "score"))
    return Hypothesis(as_answer(entry, "a hypothesis"))


def as_answer(value: object, what: str) -> str:
    """Return the value as text. A string stays as it is, since cleaning needs its line breaks."""
    if isinstance(value, list) and _is_chat(value):
        return _last_answer(value, what)
    if isinstance(value, list):
        with suppress(TypeError):
            return " ".join(value)
    return value if isinstance(value, str) else as_text(value, what)


def _is_chat(value: object) -> bool:
    """Tell whether these are the messages of a conversation, and not several answers."""
    if not (isinstance(value, list) and value and isinstance(value[0], dict)):
        return False
    return value[0].get("role") in ("system", "developer", "user")


def _last_answer(messages: list[Any], what: str) -> str:
    last = messages[-1]
    if not (isinstance(last, dict) and last.get("role") == "assistant"):
        raise InputError(f"the messages of {what} do not end with the assistant's answer")
    content = last.get("content") or ""
    if isinstance(content, list) and all(isinstance(part, dict) for part in content):
        return "".join(str(part.get("text", "")) for part in content if part.get("type") == "text")
    return as_answer(content, what)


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
        hypothesis and hypothesis._replace(score=_score(score, key, options))
        for hypothesis, score in zip(hypotheses, scores, strict=True)
    ]


def _score(value: object, key: str, options: ListOptions) -> float | None:
    if isinstance(value, list):  # It has a score for each token.
        value = sum(as_number(part, key) or 0 for part in value)
    score = as_number(value, key)
    return -score if score and key in _COST_KEYS and options.costs is None else score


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
        quoted = quote(json.dumps(value, default=repr))
        raise InputError(f'expected a number for "{key}", but found {quoted}') from None


def format_json(number: int, nbest: NBest) -> str:
    """Format a list under its own id, or else under the number."""
    id = number if nbest.id is None else nbest.id
    features = nbest.columns.features
    if (
        isinstance(features, FeatureBlock)
        and not nbest.sampled
        and isinstance(id, int)
        and 0 <= id < 2**32
    ):
        columns: Any = nbest.columns.texts, nbest.columns.scores, *features
        if line := _native.format_json_list(id, nbest.source, *columns):
            return line
    hypotheses = []
    for hypothesis in nbest.hypotheses:
        entry: dict[str, object] = {"text": hypothesis.text}
        if hypothesis.score is not None:
            entry["score"] = hypothesis.score
        if hypothesis.features:
            entry["features"] = dict(hypothesis.features)
        hypotheses.append(entry)
    record = {"id": id, "source": nbest.source, "hypotheses": hypotheses}
    return format_record(record | {"sampled": True} if nbest.sampled else record)
