"""The records of an evaluation as one table."""

from collections.abc import Iterator, Sequence
from typing import Any

from rerank.metrics import Metric
from rerank.metrics.evaluation import Record
from rerank.report.tables import Table

_TESTS = {"p_bootstrap": "p bootstrap", "p_sign": "p sign", "p_t": "p t-test"}


def score_table(records: Sequence[Record], metrics: Sequence[Metric]) -> Table:
    """Make a row for each system, or each type or sentence of it, and columns for each metric."""
    labels = {metric.name: metric.label for metric in metrics}
    rows: dict[tuple[Any, ...], dict[tuple[str, str], str]] = {}
    for record in records:
        part = [record["type"]] if "type" in record else []
        if "id" in record:  # Positions are shown from 1, and a user's own ids as they are.
            is_position = record["id"] == record["number"] - 1
            part += [str(record["number" if is_position else "id"])]
        cells = rows.setdefault((record.get("number"), record["hypothesis"], *part), {})
        name = record["metric"]
        cells |= {(name, heading): text for heading, text in _cells(record, labels[name])}
    fullest = sorted(rows.values(), key=len, reverse=True)
    columns = list(dict.fromkeys(column for cells in fullest for column in cells))
    first = records[0] if records else {}
    keys = ["hypothesis"]
    keys += [name for key, name in [("type", "type"), ("id", "sentence")] if key in first]
    return Table(
        keys + [heading for _, heading in columns],
        [[*key[1:], *(cells.get(column, "") for column in columns)] for key, cells in rows.items()],
        len(keys),
        list(dict.fromkeys(record["signature"] for record in records)),
    )


def _cells(record: Record, label: str) -> Iterator[tuple[str, str]]:
    if "type" in record or "id" in record:
        yield from (
            (key, str(record[key])) for key in ("correct", "proposed", "gold") if key in record
        )
    for key, heading in [("precision", "precision"), ("recall", "recall"), ("score", label)]:
        if key in record:
            yield heading, f"{record[key]:.2f}"
    if "interval" in record:
        yield "95% interval", "{:.2f} to {:.2f}".format(*record["interval"])
    if "gain" in record:
        yield "gain", f"{record['gain']:+.2f}"
        for key, heading in _TESTS.items():
            yield heading, f"{record[key]:.3f}" if record[key] >= 0.0005 else "<0.001"
