"""Tables of features as CSV, Parquet or SVMlight, in memory that does not grow."""

import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from rerank import _native
from rerank.combine.training.feature_table import FeatureTable
from rerank.text.files import PathLike, open_output, write_text
from rerank.text.tables.rows import FORMULA

if TYPE_CHECKING:
    import polars as pl

_HASH_BUCKETS = 2**22


def write_tables(path: PathLike, tables: Iterable[FeatureTable], form: str) -> None:
    """Write the tables as one file. `form` is "csv", "parquet" or "svmlight"."""
    if form == "parquet":
        _write_parquet(path, tables)
    elif form == "csv":
        write_text(path, (_safe_csv(_frame(t), header=n == 0) for n, t in enumerate(tables)))
    else:
        write_text(path, _as_svmlight(tables))


def _frame(table: FeatureTable) -> "pl.DataFrame":
    import polars as pl

    labels = {} if table.labels is None else {"label": table.labels}
    columns = {**table.keys, **labels, **table.features}
    texts = {name: pl.String for name, column in columns.items() if isinstance(column, list)}
    return pl.DataFrame(columns, schema_overrides=texts)


def _write_parquet(path: PathLike, tables: Iterable[FeatureTable]) -> None:
    import polars as pl

    with open_output(path) as stream, tempfile.TemporaryDirectory() as scratch:
        pieces = []
        for number, table in enumerate(tables):
            pieces.append(Path(scratch, f"{number}.parquet"))
            _frame(table).write_parquet(pieces[-1])
        whole = Path(scratch, "whole.parquet")
        frame = pl.scan_parquet(pieces) if pieces else pl.LazyFrame(schema={"id": pl.Int64})
        frame.sink_parquet(whole)
        with whole.open("rb") as written:
            shutil.copyfileobj(written, stream)


def rows_as_csv(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    import polars as pl

    return _safe_csv(pl.DataFrame(rows, columns, orient="row", infer_schema_length=None))


def _safe_csv(frame: "pl.DataFrame", *, header: bool = True) -> str:
    """Format as CSV, with an apostrophe before text that a spreadsheet would run as a formula."""
    import polars as pl

    safe = frame.with_columns(pl.col(pl.String).str.replace(f"^({FORMULA})", "'$1"))
    safe = safe.rename(lambda name: re.sub(f"^(?={FORMULA})", "'", name))
    text: str = safe.write_csv(include_header=header)
    return text


def _as_svmlight(tables: Iterable[FeatureTable]) -> Iterator[str]:
    """Yield lines. A comment numbers numeric columns from 1; categories hash to higher numbers."""
    for number, (keys, labels, features) in enumerate(tables):
        numeric = {name: c for name, c in features.items() if not isinstance(c, list)}
        if number == 0:
            yield from (f"# {n} {' '.join(name.split())}\n" for n, name in enumerate(numeric, 1))
        size = len(keys["id"])
        values = np.column_stack([np.zeros((size, 0)), *numeric.values()]).tolist()
        hashes = [
            _native.hash_values(name, c) % _HASH_BUCKETS
            for name, c in features.items()
            if isinstance(c, list)
        ]
        buckets = np.column_stack([np.zeros((size, 0), np.uint64), *hashes]).tolist()
        for row, query in enumerate(keys["id"]):
            cells = [f"{n}:{value:.9g}" for n, value in enumerate(values[row], 1) if value]
            cells += [f"{len(numeric) + 1 + n}:1" for n in sorted(set(buckets[row]))]
            label = 0 if labels is None else labels[row]
            yield f"{label:g} qid:{int(query) + 1} {' '.join(cells)}\n"
