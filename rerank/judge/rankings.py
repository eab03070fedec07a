"""Judges' rankings, from our ranking page's JSON Lines or from Appraise's XML."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias
from unicodedata import normalize

from rerank.errors import InputError, located
from rerank.text.files import Kind, Readable, Record, TextFile, read_records
from rerank.text.files.xml import xml_events

INPUT = "INPUT"
"""The name of the unchanged source, as a system."""

Output: TypeAlias = tuple[str, ...]
"""The sorted names of the systems that gave one and the same sentence."""


class Ranking(NamedTuple):
    judge: str
    sentence: int
    ranks: tuple[tuple[Output, int], ...]
    """Each output and its rank, where lower is better. It is empty for a skipped sentence."""


def read_rankings(*files: Readable) -> list[Ranking]:
    """Read rankings. A judge may save a page many times, so an item's last copy counts."""
    rankings: dict[object, Ranking] = {}
    for file in map(TextFile.of, files):
        if file.start.lstrip().startswith("<"):
            rankings.update((object(), ranking) for ranking in _read_appraise(file))
        else:
            file.expect("judgments, as JSON Lines or Appraise's XML", Kind.JSON)
            rankings.update(entry for _, entry in read_records(file, _from_record))
    return list(rankings.values())


def _from_record(record: Record) -> tuple[object, Ranking]:
    try:
        ranks = [(entry["systems"], entry["rank"]) for entry in record["ranks"]]
        key = repr([record.get("page"), record["item"]]) if "item" in record else object()
        ranking = _parse_ranking(record["judge"], record["sentence"], ranks)
        return (ranking.judge, key), ranking
    except (KeyError, TypeError):
        raise InputError('expected a "judge", a "sentence", and "ranks" of "systems"') from None


def _read_appraise(file: TextFile) -> Iterator[Ranking]:
    number = 0
    for event, item in xml_events(file):
        if event == "end" and item.tag == "ranking-item":
            number += 1
            ranks = [
                (output.get("system", "").replace(",", " ").split(), output.get("rank"))
                for output in item.iter("translation")
                if output.get("rank") != "-1"  # Appraise gives -1 to what was left unranked.
            ]
            with located(f"{file.name}, ranking {number}"):
                ranking = _parse_ranking(item.get("user"), item.get("src-id"), ranks)
            item.clear()
            yield ranking
    if not number:
        raise InputError(f"{file.name}: expected Appraise's XML, but found no <ranking-item>")


def _parse_ranking(judge: Any, sentence: Any, ranks: list[tuple[Any, Any]]) -> Ranking:
    for systems, _ in ranks:
        if not (isinstance(systems, list) and systems and all(isinstance(n, str) for n in systems)):
            raise InputError("each output needs a list of the systems that gave it")
    names = [name for systems, _ in ranks for name in systems]
    if len(set(names)) < len(names):
        raise InputError("a system is ranked twice")
    numbers = (str(n).removesuffix(".0") for n in (sentence, *(rank for _, rank in ranks)))
    if not (judge and all(n.isdecimal() and len(n) < 10 for n in numbers)):
        raise InputError(
            "expected a judge's name, and whole numbers for the sentence and the ranks"
        )
    return Ranking(
        normalize("NFC", str(judge).strip()),
        int(float(sentence)),
        tuple((tuple(sorted(systems)), int(float(rank))) for systems, rank in ranks),
    )
