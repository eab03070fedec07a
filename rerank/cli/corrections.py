"""The output of every command that corrects."""

from collections.abc import Iterable, Iterator

from rerank.cli.options import CorrectionFormat
from rerank.combine import Correction
from rerank.combine.correction import correction_as_json, correction_as_m2
from rerank.errors import located


def format_corrections(corrections: Iterable[Correction], to: CorrectionFormat) -> Iterator[str]:
    for number, correction in enumerate(corrections):
        if to is CorrectionFormat.TEXT:
            yield correction.text + "\n"
        elif to is CorrectionFormat.JSONL:
            yield correction_as_json(number, correction)
        else:
            with located(f"sentence {number + 1}"):
                block = correction_as_m2(correction)
            yield block
