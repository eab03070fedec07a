"""The last step: from a decision in tokens to what the caller gets, or what a command writes.

The code for raw text is imported only where there is some, so that a vote does not wait for it.
"""

from typing import TYPE_CHECKING

from rerank import nbest
from rerank.errors import OptionError, located
from rerank.nbest import NBest
from rerank.selection.correction import Correction, Decision
from rerank.selection.repairs import number_repairs

if TYPE_CHECKING:
    from rerank.pipeline.corrected_text import CorrectedText


def restore_correction(decision: Decision) -> "Correction | CorrectedText":
    if not (written := decision.nbest.written):
        return decision.correction
    from rerank.pipeline.corrected_text import CorrectedText
    from rerank.pipeline.text_edits import text_edits

    return CorrectedText(written.text, tuple(text_edits(written, decision, alternatives=False)))


def restore_list(decision: Decision) -> NBest:
    return decision.nbest.as_written()


def format_list(to: str, decision: Decision) -> str:
    """Write a list as jsonl or moses."""
    write = nbest.format_json if to == "jsonl" else nbest.format_moses
    return write(decision.nbest.number, restore_list(decision))


def format_correction(to: str, decision: Decision) -> str:
    """Write a correction in a format of `--to`. M2 is always in tokens."""
    correction, record = decision.correction, decision.nbest
    if to == "text":
        return restore_correction(decision).text.replace("\n", " ") + "\n"
    if to == "essays":
        return f"### essay_id = {record.name}\n{restore_correction(decision).text}\n\n"
    if to == "csv":
        return _format_row(record, restore_correction(decision))
    if record.systems and record.source and not record.systems.has_source:
        raise OptionError(f"`to` {to} gives edits of the source; give `source`")
    if to != "m2":
        restored = restore_correction(decision)
        if isinstance(restored, Correction):
            return restored.as_json(record.name, number_repairs(*restored))
        return restored.as_json(record.name, record.written.code if record.written else None)
    if record.written:
        correction = correction.allowed_in(record.written)
    with located(f"sentence {record.number + 1}"):
        return correction.as_m2()


def _format_row(record: NBest, correction: "Correction | CorrectedText") -> str:
    from rerank.text.tables.rows import format_csv_row

    cells = {"id": record.name, "source": correction.source, "output": correction.text}
    if record.systems and not record.systems.has_source:
        del cells["source"]
    return format_csv_row(cells) * (record.number == 0) + format_csv_row(cells.values())
