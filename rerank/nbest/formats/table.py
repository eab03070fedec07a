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
_OF_HYPOTHESES = (Role.OUTPUT, Role.CORRECTION, Role.REFERENCE, Role.TEXT)
_REPEATED = 0.3
"""The share of rows that repeat their source, from which they are lists."""
_OF_SAMPLES = re.compile(r"\b(?:sample|generation|completion|response|answer)s?\b")


class Rows(Reader):
    kinds = TABLES

    def read(self) -> Iterator[Listing]:
        options = self.options
        given = options.text_key or options.hypotheses_key
        table = Table(self.file, [given, options.source_key, options.score_key])
        named = [table.named(given)] if given else []
        source = self._source(table, named)
        texts = named or _hypotheses(table, source)
        scores = self._scores(table, len(texts))
        rank = next((own for own in table.columns if own.role is Role.RANK), None)
        ids = next((column for column in table.columns if column.role is Role.ID), None)
        features = [
            own
            for own in table.columns
            if own.name and own.content is Content.REAL and own not in scores
        ]
        unranked = options.sampled is None and not scores and not (rank and _is_ranking(rank))
        sampled = unranked and all(_OF_SAMPLES.search(words_of(own.name)) for own in texts)

        def parse(row: Row) -> _Parsed:
            numbers = ((own.name, as_number(row(own.at))) for own in features)
            values = {name: finite(own) for name, own in numbers if own is not None}
            return row, [
                Hypothesis(text, _score(row, score), values)
                for column, score in zip_longest(texts, scores)
                for text in several(row(column.at))
                if text or not texts[1:]
            ]

        def listing(number: int, run: Sequence[_Parsed]) -> Listing:
            first = run[0][0]
            if rank and rank.content is Content.WHOLE:
                run = sorted(run, key=lambda own: own[0](rank.at).strip().zfill(9))
            text = source and (str if options.raw else normalize_spaces)(first(source.at))
            hypotheses = [hypothesis for _, in_row in run for hypothesis in in_row]
            name = first(ids.at) if ids else None
            return Listing(number, first.line, hypotheses, text, sampled, id=name)

        rows = table.parse(parse, empty=self._counts_empty_rows(table))
        return starmap(listing, enumerate(self._runs(table, source, rank, rows)))

    def _source(self, table: Table, taken: Sequence[Column]) -> Column | None:
        options = self.options
        if options.source_key:
            return table.named(options.source_key)
        if options.source_column and (found := table.find(options.source_column)):
            return found
        texts = [own for own in table.texts if own not in taken]
        if len(texts) + len(taken) < 2:
            return None
        named = [own for own in table.with_role(Role.SOURCE) if own not in taken]
        if not self.sources:
            if named:
                return table.single_column(named, "the sources", "--source-key")
            if texts and texts[0].role in (None, Role.TEXT):
                return texts[0]
            vague = [own for own in texts if own.role is Role.TEXT]
            return vague[0] if len(vague) == 1 and table.with_role(Role.OUTPUT) else None
        known = {alphanumeric(text) for text in self.sources.peek(len(table.sample))}
        same = [
            own
            for own in texts
            if sum(alphanumeric(c) in known for c in own.cells) > 0.9 * len(own.cells)
        ]
        unnamed = [own for own in same if own.role in (None, Role.TEXT)]
        return next(iter(named or unnamed), None)

    def _scores(self, table: Table, count: int) -> list[Column]:
        """One for each of so many columns of hypotheses, or none."""
        if self.options.score_key:
            return [table.named(self.options.score_key)] * count
        numbers = [own for own in table.columns if own.content in (Content.REAL, Content.WHOLE)]
        named = (own for own in table.columns if own.role in (Role.SCORE, Role.COST))
        found = [own for own in named if any(map(str.isdigit, "".join(own.cells)))]
        if not table.has_header:
            found = [own for own in numbers if own.content is Content.REAL]
        found = [own for own in found if words_of(own.name) in ("score", "total score")] or found
        if len(found) == count or count > 1:
            return found * (len(found) == count)
        return [table.single_column(found, "the scores", "--score-key")] if found else []

    def _counts_empty_rows(self, table: Table) -> bool:
        """In a single column, they are empty outputs if the sources leave room for them."""
        if table.width > 1:
            return False
        if not self.sources or len(self.file.start) > 2**19:
            return True
        return table.count_filled() != self.sources.count_lines()[0] * (
            self.options.per_source or 1
        )

    def _runs(
        self,
        table: Table,
        source: Column | None,
        rank: Column | None,
        rows: Iterator[_Parsed],
    ) -> Iterator[Sequence[_Parsed]]:
        """The rows of each source."""
        ids = [own for own in table.columns if _may_be_ids(own, table)]
        repeating = [own for own in ids if _repeats(own) > 0 and len({*own.cells}) > 1]
        if not repeating and len(table.sample) > 1:
            repeating = [own for own in ids[-1:] if _repeats(own) == 1]
        if self.options.per_source and not repeating:
            return batched(rows, self.options.per_source)
        keys = repeating + [
            own for own in [source] if own and (repeating or _has_lists(table, own))
        ]
        numbered = next((own for own in repeating or ids if own.content is Content.WHOLE), None)
        comes_back = numbered and len({*numbered.cells}) < len(numbered.cells)
        if numbered and (
            not source or (comes_back and (rank or not repeating) and _alike(numbered, source))
        ):
            rows = _in_order(rows, numbered, self.file)
        if keys:
            key = _restarting(keys, rank)
            return ([*run] for _, run in groupby(rows, lambda own: key(own[0])))
        return batched(rows, 1)


def holds_corpus(file: TextFile) -> bool:
    """Whether a table has sources with corrections, and nothing that only lists have."""
    table = Table(file)
    of_lists = (Role.SCORE, Role.COST, Role.RANK)
    has_scores = any(
        own.role in of_lists or (not own.name and own.content is Content.REAL)
        for own in table.columns
    )
    outputs = [own for own in table.with_role(Role.OUTPUT) if words_of(own.name) != "output"]
    return bool(table.with_role(Role.REFERENCE)) or not (has_scores or outputs)


def has_sources(file: TextFile) -> bool:
    table = Table(file)
    return len(table.texts) > 1 and (not table.has_header or bool(table.with_role(Role.SOURCE)))


def _hypotheses(table: Table, source: Column | None) -> list[Column]:
    """Several columns are one list if their names differ only in a number."""
    texts = [own for own in table.texts if own != source]
    unknown = [own for own in texts if not own.role]
    found = [own for own in table.with_role(*_OF_HYPOTHESES) if own != source]
    if unknown and not (found and found[0].role is Role.OUTPUT):
        found = [own for own in texts if own.role is not Role.REFERENCE]
    stems = {re.sub(r" \d+$", "", words_of(own.name)) for own in found}
    is_list = len(stems) == 1 and (
        found[0].role is Role.OUTPUT or (source and not table.has_header)
    )
    return (
        found if is_list else [table.single_column(found or texts, "the output", "--text-column")]
    )


def _is_ranking(column: Column) -> bool:
    """A sample's number orders a list, but says nothing of merit."""
    return not _OF_SAMPLES.search(words_of(column.name))


def _score(row: Row, column: Column | None) -> float | None:
    if not column or (value := as_number(row(column.at))) is None:
        return None
    return finite(-value if column.role is Role.COST else value)


def _may_be_ids(column: Column, table: Table) -> bool:
    if column.name:
        return column.role is Role.ID or (
            column.content is Content.WHOLE and column.role is Role.TEXT
        )
    is_first = column.at == 0 or (column.at == 1 and _repeats(table.columns[0]) == 0)
    return is_first and column.content in (Content.WHOLE, Content.LABELS)


def _repeats(column: Column) -> float:
    """A blank cell does too, as merged cells are saved."""
    return sum(b in (a, "") for a, b in pairwise(column.cells)) / max(len(column.cells) - 1, 1)


def _has_lists(table: Table, source: Column) -> bool:
    """One repeat shows nothing if the rows are the same throughout."""
    same = sum(a.cells == b.cells for a, b in pairwise(table.sample))
    return _repeats(source) > _REPEATED and not same == 1 == round(
        _repeats(source) * (len(source.cells) - 1)
    )


def _alike(ids: Column, source: Column) -> bool:
    """Whether each id has one source."""
    return len({*zip(ids.cells, source.cells, strict=True)}) == len({*ids.cells})


def _restarting(keys: Sequence[Column], rank: Column | None) -> Callable[[Row], object]:
    """A rank that comes again starts a list too, since two sources in a row may be the same."""
    seen, starts, last = set[str](), 0, None

    def key(row: Row) -> object:
        nonlocal starts, last
        cells = [row(own.at) for own in keys]
        if (any(cells) and cells != last) or (rank and row(rank.at) in seen):
            starts, last = starts + 1, cells
            seen.clear()
        seen.add(row(rank.at) if rank else "")
        return starts

    return key


def _in_order(rows: Iterator[_Parsed], ids: Column, file: TextFile) -> Iterator[_Parsed]:
    last = ""
    for row, hypotheses in rows:
        own = row(ids.at).strip().partition(".")[0].zfill(20)
        if row(ids.at).strip() and own < last:
            raise file.error(row.line, "the id is lower than the one before; sort the table by id")
        last = max(own, last)
        yield row, hypotheses
