"""The table of a review has the columns `line`, `before`, `after` and `right`."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import partial
from statistics import fmean

from rerank.combine.review.questions import Question
from rerank.errors import InputError
from rerank.nbest import NBest
from rerank.nbest.proposals import propose_edits
from rerank.text import apply_edits, extract_edits, retokenize
from rerank.text.files import TABLES, PathLike, TextFile, quote
from rerank.text.scripts import normalize
from rerank.text.sentences import alphanumeric, normalize_spaces
from rerank.text.tables.cells import is_whole
from rerank.text.tables.rows import Row, format_csv_row
from rerank.text.tables.table import Table

COLUMNS = ("line", "before", "after", "right")
_MODEL = "model-labelled by"
_VERDICTS = {
    **dict.fromkeys(["yes", "y", "true", "1", "1.0"], True),
    **dict.fromkeys(["no", "n", "false", "0", "0.0"], False),
    **dict.fromkeys(["", "skip", "?"]),
}


def format_answers(questions: Sequence[Question]) -> Iterator[str]:
    width = len(COLUMNS) + any(question.model for question in questions)
    yield format_csv_row([*COLUMNS, _MODEL][:width])
    for line, before, after, right, model in questions:
        verdict = "" if right is None else "yes" if right else "no"
        yield format_csv_row([line, before, after, verdict, model][:width])


def read_answers(path: PathLike) -> list[Question]:
    """Return the questions that have an answer, in the order of their lines."""
    file = TextFile(path)
    file.expect(f"a table with the columns {', '.join(COLUMNS)}", *TABLES)
    table = Table.of(file, COLUMNS)
    indices = [table.named(name).index for name in COLUMNS]
    by_model = table.find(_MODEL)
    questions = table.parse(partial(_parse, indices, by_model.index if by_model else None))
    answered = sorted({question for question in questions if question.right is not None})
    if not answered:
        raise InputError(f"{file.name} has no answers; write yes or no in its column right")
    return answered


def _parse(indices: Sequence[int], of_model: int | None, row: Row) -> Question:
    line, before, after, right = (row(index) for index in indices)
    if not is_whole(row.cell(indices[0])) or float(line) < 1:
        raise InputError(f"expected the number of a line, from 1, but found {quote(line)}")
    if (verdict := right.strip().lower()) not in _VERDICTS:
        raise InputError(
            f"expected yes, no or nothing in the column right, but found {quote(right)}"
        )
    if _VERDICTS[verdict] is not None and not after.strip():
        raise InputError("the column after is empty")
    model = "" if of_model is None else row(of_model).strip()
    return Question(int(float(line)), before, after, _VERDICTS[verdict], model)


def shares_of(question: Question, lists: Sequence[NBest], names: Sequence[str]) -> list[float]:
    """Return the share of the repair's edits that each system makes. It may be 0 for all."""
    if question.line > len(lists):
        raise InputError(f"an answer is for line {question.line}, but there are {len(lists)}")
    nbest = lists[question.line - 1].top()
    if _letters(question.before) != _letters(nbest.source):
        raise InputError(
            f"an answer is for {quote(question.before)}, but line {question.line} of the sources is"
            f" {quote(nbest.source)}; give the sources that were reviewed"
        )
    if nbest.written:
        [after] = copy(nbest.written).retokenize([question.after])
    elif normalize_spaces(question.before) == nbest.source:
        after = normalize_spaces(question.after)
    else:
        [after] = retokenize(nbest.source, [question.after])
    makers = {p.applied: {nbest.names[rank] for rank in p.ranks} for p in propose_edits(nbest)}
    alone = (apply_edits(nbest.source, [edit]) for edit in extract_edits(nbest.source, after))
    parts = [makers[text] for text in alone if text in makers] or [set()]
    return [fmean(name in part for part in parts) for name in names]


def _letters(text: str) -> str:
    return alphanumeric(normalize("NFC", text))
