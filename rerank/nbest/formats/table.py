"""Outputs or lists in a table: a row for each hypothesis, or for each source with several."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, starmap, zip_longest
from typing import TypeAlias

from rerank.batching import batched
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.list_kinds import says_samples
from rerank.nbest.listing import REPEATED_SOURCES, Listing, Reader, finite
from rerank.text.corpora.sources import Sources
from rerank.text.corpora.tables import row_id
from rerank.text.files import TABLES, TextFile
from rerank.text.files.column_names import Role, words_of
from rerank.text.files.command_files import command_files
from rerank.text.sentences import alphanumeric
from rerank.text.tables.cells import NOTHING, as_number, as_written, several
from rerank.text.tables.rows import Row
from rerank.text.tables.table import Column, Content, Table

_Parsed: TypeAlias = tuple[Row, list[Hypothesis]]
_HYPOTHESIS_ROLES = (Role.OUTPUT, Role.CORRECTION, Role.REFERENCE, Role.TEXT)
_OF_A_SYSTEM = re.compile(r"\b(?:hyp|pred|system|model|candidate|generat|beam|sample)")


class Rows(Reader):
    kinds = TABLES

    def read(self) -> Iterator[Listing]:
        options = self.options
        text_key = options.text_key or options.hypotheses_key
        names = [text_key, options.source_key, options.score_key, options.source_column]
        table = Table.of(self.file, names)
        named = [table.named(text_key)] if text_key else []
        source = self._source(table, named)
        texts = sorted(named or _hypotheses(table, source), key=_number_in_name)
        scores = sorted(self._scores(table, len(texts)), key=_number_in_name)
        rank = table.first_with(Role.RANK)
        features = [
            column
            for column in table.columns
            if column.name and column.content is Content.REAL and column not in scores
        ]
        # A sample's number only orders a list.
        sampled = says_samples(rank.name) or False if rank else says_samples(texts[0].name)
        sampled = False if scores else sampled
        keys = self._list_keys(table, source, rank)
        ids = next((column for column in keys if column is not source), None)
        ids = ids or (None if keys and rank else table.row_ids)

        is_part = len(texts) == 1 and not table.first_with(Role.DOCUMENT)
        columns = [*zip_longest((column.index for column in texts), scores)]

        def parse(row: Row) -> _Parsed:
            values = _features(row, features) if features else {}
            written, hypotheses = as_written(row.cell(source.index)) if source else "", []
            for index, scored_by in columns:
                score = self._score(row, scored_by)
                for text in several(row.cell(index)):
                    if text or len(columns) == 1:
                        hypotheses.append(Hypothesis(_as_output(text, written), score, values))
            return row, hypotheses

        def listing(number: int, run: Sequence[_Parsed]) -> Listing:
            first = run[0][0]
            id = row_id(first, ids) if len(run) == 1 or ids in keys else None
            if rank and rank.content is Content.WHOLE:
                run = sorted(run, key=lambda parsed: as_number(parsed[0].cell(rank.index)) or 0)
            hypotheses = [hypothesis for _, in_row in run for hypothesis in in_row]
            text = first(source.index) if source else None
            return Listing(number, first.line, hypotheses, text, sampled, 0, id, is_part)

        rows = table.parse(parse, empty=self._counts_empty_rows(table))
        runs: Iterator[Sequence[_Parsed]]
        if keys:
            key = _list_key(keys, rank)
            runs = ([*run] for _, run in groupby(rows, lambda parsed: key(parsed[0])))
            if keys == [source] and not (rank or scores or _mostly_repeats(keys[0], table)):
                runs = (part for run in runs for part in _unless_copies(run))
        else:
            runs = batched(rows, options.per_source or 1)
        return starmap(listing, enumerate(runs))

    def _source(self, table: Table, taken: Sequence[Column]) -> Column | None:
        options = self.options
        if options.source_key:
            return table.named(options.source_key)
        find = table.find if self.sources else table.named  # It may be for the sources' file.
        if options.source_column and (requested := find(options.source_column)):
            command_files().use("source_column")
            return requested
        texts = [column for column in table.texts if column not in taken]
        if len(texts) + len(taken) < 2 and not table.first_with(Role.OUTPUT):
            return None
        if named := [column for column in table.with_role(Role.SOURCE) if column not in taken]:
            return table.single_column(named, "the sources", "--source-key")
        unnamed = [column for column in texts if column.role in (None, Role.TEXT)]
        if self.sources:
            return _column_of(self.sources, unnamed, table) if unnamed else None
        if not table.has_header:
            return texts[0]
        unnamed = [column for column in unnamed if column.role] or unnamed
        return table.single_column(unnamed, "the sources", "--source-key") if unnamed else None

    def _scores(self, table: Table, count: int) -> list[Column]:
        """Return a column of scores for each of `count` columns of hypotheses, or none."""
        if self.options.score_key:
            return [table.named(self.options.score_key)] * count
        if not table.has_header:
            scores = [column for column in table.columns if column.content is Content.REAL]
        else:
            named = (column for column in table.columns if column.role in (Role.SCORE, Role.COST))
            scores = [column for column in named if column.has_digits]
        totals = [column for column in scores if words_of(column.name) in ("score", "total score")]
        scores = totals or scores
        if len(scores) == count or count > 1:
            return scores if len(scores) == count else []
        return [table.single_column(scores, "the scores", "--score-key")] if scores else []

    def _score(self, row: Row, column: Column | None) -> float | None:
        if not column or (value := as_number(row.cell(column.index))) is None:
            return None
        return finite(-value if column.role is Role.COST and self.options.costs is None else value)

    def _counts_empty_rows(self, table: Table) -> bool:
        """Tell whether empty rows are outputs: in one column, if the sources leave room."""
        if table.width > 1 or not self.sources:
            return table.width == 1
        return table.length != self.sources.count_lines()[0] * (self.options.per_source or 1)

    def _list_keys(self, table: Table, source: Column | None, rank: Column | None) -> list[Column]:
        """Return the columns in which the rows of one list agree, or none if each row is one."""
        repeating = [c for c in table.ids if c.repeats or 0 < c.filled < table.length]
        ids = [column for column in repeating if not column.is_constant] or repeating[-1:]
        if self.options.per_source == 1 or (self.options.per_source and not ids):
            return []
        if source and not source.repeats and source.filled == table.length:
            return []
        keys = [*ids, source] if source else ids
        if not ids and table.row_ids and source and not (rank or _mostly_repeats(source, table)):
            return []
        has_one_each = keys and self.sources and self.sources.count_lines()[0] == table.length
        return [] if has_one_each else keys


def holds_corpus(file: TextFile) -> bool:
    """Tell whether a table has sources with corrections, and nothing that only lists have."""
    table = Table.of(file)
    has_scores = any(
        column.role in (Role.SCORE, Role.COST, Role.RANK)
        or (not column.name and column.content is Content.REAL)
        for column in table.columns
    )
    has_outputs = any(_OF_A_SYSTEM.search(words_of(c.name)) for c in table.with_role(Role.OUTPUT))
    return bool(table.with_role(Role.REFERENCE)) or not (has_scores or has_outputs)


def has_sources(file: TextFile) -> bool:
    table = Table.of(file)
    return len(table.texts) > 1 and (not table.has_header or bool(table.with_role(Role.SOURCE)))


def _column_of(sources: Sources, columns: Sequence[Column], table: Table) -> Column | None:
    """Return the first column that has the sources, in any order and tokenisation."""
    known = {hash(alphanumeric(text)) for text in sources.peek(sources.count_lines()[1])}
    same = [0] * len(columns)
    for row in table.parse(lambda row: row):
        for place, column in enumerate(columns):
            same[place] += hash(alphanumeric(row(column.index))) in known
    pairs = zip(columns, same, strict=True)
    return next((column for column, count in pairs if count > 0.9 * table.length), None)


def _hypotheses(table: Table, source: Column | None) -> list[Column]:
    """Return the columns of hypotheses. Several are one list if only a number tells them apart."""
    texts = [column for column in table.texts if column != source]
    unknown = [column for column in texts if not column.role]
    columns = [column for column in table.with_role(*_HYPOTHESIS_ROLES) if column != source]
    if unknown and not (columns and columns[0].role is Role.OUTPUT):
        columns = [column for column in texts if column.role is not Role.REFERENCE]
    if columns and columns[0].role is Role.REFERENCE:  # The output may be named as a note is.
        sentences = (column for column in table.columns if column.content is Content.SENTENCES)
        columns = [column for column in sentences if column != source]
    stems = {re.sub(r" \d+$", "", words_of(column.name)) for column in columns}
    if len(stems) == 1 and (columns[0].role is Role.OUTPUT or (source and not table.has_header)):
        return columns
    return [table.single_column(columns or texts, "the output", "--text-column")]


def _number_in_name(column: Column) -> list[int]:
    return [*map(int, re.findall(r"\d{1,9}", column.name))]


def _features(row: Row, columns: Sequence[Column]) -> dict[str, float]:
    numbers = ((column.name, as_number(row.cell(column.index))) for column in columns)
    return {name: finite(value) for name, value in numbers if value is not None}


def _as_output(text: str, source: str) -> str:
    """Return a cell's text on one line, or nothing if it only stands for a missing value."""
    is_missing = len(text) < 6 and text.strip().lower() in NOTHING and not 0 < len(source) < 8
    return "" if is_missing else " ".join(text.split()) if "\n" in text else text


def _mostly_repeats(source: Column, table: Table) -> bool:
    """Tell whether the sources repeat, or are blank as merged cells are. Once shows nothing."""
    repeats = source.repeats + table.length - source.filled
    return repeats > max(1, REPEATED_SOURCES * table.length)


def _unless_copies(run: Sequence[_Parsed]) -> list[Sequence[_Parsed]]:
    """Part rows that have one answer too, since they are a sentence that the corpus repeats."""
    is_list = any(hypotheses != run[0][1] for _, hypotheses in run)
    return [run] if is_list else [[parsed] for parsed in run]


def _list_key(keys: Sequence[Column], rank: Column | None) -> Callable[[Row], object]:
    """Make a key for each row's list. A repeated rank starts one too, as sources may repeat."""
    seen, starts, last = set[str](), 0, None
    indices, blank = [column.index for column in keys], [""] * len(keys)

    def key(row: Row) -> object:
        nonlocal starts, last
        cells = [*map(row.cell, indices)]
        if (cells != last and cells != blank) or (rank and row(rank.index) in seen):
            starts, last = starts + 1, cells
            seen.clear()
        if rank:
            seen.add(row(rank.index))
        return starts

    return key
