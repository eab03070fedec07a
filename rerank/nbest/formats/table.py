"""Outputs or lists in a table: a row for each hypothesis, or for each source with several."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise, starmap, zip_longest

from rerank.batching import batched
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing, Reader, finite
from rerank.text.files import TABLES, TextFile
from rerank.text.files.column_names import Role, words_of
from rerank.text.sentences import alphanumeric, normalize_spaces
from rerank.text.tables.rows import Row
from rerank.text.tables.table import Column, Content, Table, as_number, several

_Parsed = tuple[Row, list[Hypothesis]]
_HYPOTHESIS_ROLES = (Role.OUTPUT, Role.CORRECTION, Role.REFERENCE, Role.TEXT)
_REPEATED = 0.3
"""The rows are lists if more than this share of them repeat their source."""
_SAMPLE_NAME = re.compile(r"\b(?:sample|generation|completion|response|answer)s?\b")


class Rows(Reader):
    kinds = TABLES

    def read(self) -> Iterator[Listing]:
        options = self.options
        text_key = options.text_key or options.hypotheses_key
        table = Table(self.file, [text_key, options.source_key, options.score_key])
        named = [table.named(text_key)] if text_key else []
        source = self._source(table, named)
        texts = named or _hypotheses(table, source)
        scores = self._scores(table, len(texts))
        rank = next((column for column in table.columns if column.role is Role.RANK), None)
        ids = next((column for column in table.columns if column.role is Role.ID), None)
        features = [
            column
            for column in table.columns
            if column.name and column.content is Content.REAL and column not in scores
        ]
        unranked = options.sampled is None and not scores and not (rank and _is_ranking(rank))
        sampled = unranked and all(_SAMPLE_NAME.search(words_of(column.name)) for column in texts)

        def parse(row: Row) -> _Parsed:
            numbers = ((column.name, as_number(row(column.index))) for column in features)
            values = {name: finite(value) for name, value in numbers if value is not None}
            return row, [
                Hypothesis(text, _score(row, score), values)
                for column, score in zip_longest(texts, scores)
                for text in several(row(column.index))
                if text or not texts[1:]
            ]

        def listing(number: int, run: Sequence[_Parsed]) -> Listing:
            first = run[0][0]
            if rank and rank.content is Content.WHOLE:
                run = sorted(run, key=lambda parsed: parsed[0](rank.index).strip().zfill(9))
            text = source and (str if options.raw else normalize_spaces)(first(source.index))
            hypotheses = [hypothesis for _, in_row in run for hypothesis in in_row]
            name = first(ids.index) if ids else None
            return Listing(number, first.line, hypotheses, text, sampled, id=name)

        rows = table.parse(parse, empty=self._counts_empty_rows(table))
        return starmap(listing, enumerate(self._runs(table, source, rank, rows)))

    def _source(self, table: Table, taken: Sequence[Column]) -> Column | None:
        options = self.options
        if options.source_key:
            return table.named(options.source_key)
        if options.source_column and (requested := table.find(options.source_column)):
            return requested
        texts = [column for column in table.texts if column not in taken]
        if len(texts) + len(taken) < 2:
            return None
        named = [column for column in table.with_role(Role.SOURCE) if column not in taken]
        if not self.sources:
            if named:
                return table.single_column(named, "the sources", "--source-key")
            if texts and texts[0].role in (None, Role.TEXT):
                return texts[0]
            vague = [column for column in texts if column.role is Role.TEXT]
            return vague[0] if len(vague) == 1 and table.with_role(Role.OUTPUT) else None
        known = {alphanumeric(text) for text in self.sources.peek(len(table.sample))}
        same = [
            column
            for column in texts
            if sum(alphanumeric(cell) in known for cell in column.cells) > 0.9 * len(column.cells)
        ]
        unnamed = [column for column in same if column.role in (None, Role.TEXT)]
        return next(iter(named or unnamed), None)

    def _scores(self, table: Table, count: int) -> list[Column]:
        """Return a column of scores for each of `count` columns of hypotheses, or none."""
        if self.options.score_key:
            return [table.named(self.options.score_key)] * count
        named = (column for column in table.columns if column.role in (Role.SCORE, Role.COST))
        scores = [column for column in named if any(map(str.isdigit, "".join(column.cells)))]
        if not table.has_header:
            scores = [column for column in table.columns if column.content is Content.REAL]
        totals = [column for column in scores if words_of(column.name) in ("score", "total score")]
        scores = totals or scores
        if len(scores) == count or count > 1:
            return scores if len(scores) == count else []
        return [table.single_column(scores, "the scores", "--score-key")] if scores else []

    def _counts_empty_rows(self, table: Table) -> bool:
        """Tell whether empty rows are outputs: in one column, if the sources leave room."""
        if table.width > 1:
            return False
        if not self.sources or len(self.file.start) > 2**19:
            return True
        per_source = self.options.per_source or 1
        return table.count_filled() != self.sources.count_lines()[0] * per_source

    def _runs(
        self,
        table: Table,
        source: Column | None,
        rank: Column | None,
        rows: Iterator[_Parsed],
    ) -> Iterator[Sequence[_Parsed]]:
        """Yield the rows of each source."""
        ids = [column for column in table.columns if _may_be_ids(column, table)]
        varying = [column for column in ids if len({*column.cells}) > 1]
        repeating = [column for column in varying if _repeat_rate(column) > 0]
        if not repeating and len(table.sample) > 1:
            repeating = [column for column in ids[-1:] if _repeat_rate(column) == 1]
        if self.options.per_source and not repeating:
            return batched(rows, self.options.per_source)
        keys = list(repeating)
        if source and (repeating or _has_lists(table, source)):
            keys.append(source)
        whole = (column for column in repeating or ids if column.content is Content.WHOLE)
        numbered = next(whole, None)
        comes_back = numbered and len({*numbered.cells}) < len(numbered.cells)
        if numbered and (
            not source
            or (comes_back and (rank or not repeating) and _one_source_each(numbered, source))
        ):
            rows = _in_order(rows, numbered, self.file)
        if keys:
            key = _list_key(keys, rank)
            return ([*run] for _, run in groupby(rows, lambda parsed: key(parsed[0])))
        return batched(rows, 1)


def holds_corpus(file: TextFile) -> bool:
    """Tell whether a table has sources with corrections, and nothing that only lists have."""
    table = Table(file)
    list_roles = (Role.SCORE, Role.COST, Role.RANK)
    has_scores = any(
        column.role in list_roles or (not column.name and column.content is Content.REAL)
        for column in table.columns
    )
    has_outputs = any(words_of(column.name) != "output" for column in table.with_role(Role.OUTPUT))
    return bool(table.with_role(Role.REFERENCE)) or not (has_scores or has_outputs)


def has_sources(file: TextFile) -> bool:
    table = Table(file)
    return len(table.texts) > 1 and (not table.has_header or bool(table.with_role(Role.SOURCE)))


def _hypotheses(table: Table, source: Column | None) -> list[Column]:
    """Return the columns of hypotheses. Several are one list if only a number tells them apart."""
    texts = [column for column in table.texts if column != source]
    unknown = [column for column in texts if not column.role]
    columns = [column for column in table.with_role(*_HYPOTHESIS_ROLES) if column != source]
    if unknown and not (columns and columns[0].role is Role.OUTPUT):
        columns = [column for column in texts if column.role is not Role.REFERENCE]
    stems = {re.sub(r" \d+$", "", words_of(column.name)) for column in columns}
    if len(stems) == 1 and (columns[0].role is Role.OUTPUT or (source and not table.has_header)):
        return columns
    return [table.single_column(columns or texts, "the output", "--text-column")]


def _is_ranking(column: Column) -> bool:
    """Tell whether the column ranks by merit. A sample's number only orders a list."""
    return not _SAMPLE_NAME.search(words_of(column.name))


def _score(row: Row, column: Column | None) -> float | None:
    if not column or (value := as_number(row(column.index))) is None:
        return None
    return finite(-value if column.role is Role.COST else value)


def _may_be_ids(column: Column, table: Table) -> bool:
    if column.name:
        return column.role is Role.ID or (
            column.content is Content.WHOLE and column.role is Role.TEXT
        )
    is_first = column.index == 0 or (column.index == 1 and _repeat_rate(table.columns[0]) == 0)
    return is_first and column.content in (Content.WHOLE, Content.LABELS)


def _repeat_rate(column: Column) -> float:
    """Return the share of cells that repeat the one above, or are blank as merged cells are."""
    repeats = sum(cell in (above, "") for above, cell in pairwise(column.cells))
    return repeats / max(len(column.cells) - 1, 1)


def _has_lists(table: Table, source: Column) -> bool:
    """Tell whether the sources repeat. A single repeat of a whole row shows nothing."""
    same = sum(above.cells == row.cells for above, row in pairwise(table.sample))
    rate = _repeat_rate(source)
    repeats = round(rate * (len(source.cells) - 1))
    return rate > _REPEATED and not (same == 1 and repeats == 1)


def _one_source_each(ids: Column, source: Column) -> bool:
    """Tell whether each id has one source."""
    return len({*zip(ids.cells, source.cells, strict=True)}) == len({*ids.cells})


def _list_key(keys: Sequence[Column], rank: Column | None) -> Callable[[Row], object]:
    """Make a key for each row's list. A repeated rank starts one too, as sources may repeat."""
    seen, starts, last = set[str](), 0, None

    def key(row: Row) -> object:
        nonlocal starts, last
        cells = [row(column.index) for column in keys]
        if (any(cells) and cells != last) or (rank and row(rank.index) in seen):
            starts, last = starts + 1, cells
            seen.clear()
        seen.add(row(rank.index) if rank else "")
        return starts

    return key


def _in_order(rows: Iterator[_Parsed], ids: Column, file: TextFile) -> Iterator[_Parsed]:
    last = ""
    for row, hypotheses in rows:
        padded_id = row(ids.index).strip().partition(".")[0].zfill(20)
        if row(ids.index).strip() and padded_id < last:
            raise file.error(row.line, "the id is lower than the one before; sort the table by id")
        last = max(padded_id, last)
        yield row, hypotheses
