"""The page on which somebody says whether disputed repairs are right."""

import hashlib
from collections.abc import Iterator, Sequence

from rerank.combine.review.questions import Question
from rerank.report.page import fill_page
from rerank.text.diff import matching_runs
from rerank.text.files import format_record
from rerank.text.scripts import UNSPACED, pattern


def format_review_page(questions: Sequence[Question]) -> str:
    """Return the page. It holds nothing that shows whose a repair is."""
    shown = [
        {**question._asdict(), "pieces": [*_pieces(question.before, question.after)]}
        for question in questions
    ]
    identity = hashlib.sha256(format_record({"questions": shown}).encode()).hexdigest()[:16]
    return fill_page("review.html", ["review.js"], {"questions": shown, "id": identity})


def _pieces(before: str, after: str) -> Iterator[tuple[str, str]]:
    """Yield the stretches of both texts, each with its element's name."""
    units = pattern(rf"[\w--[{UNSPACED}]]+|\X")
    old, new = units.findall(before), units.findall(after)
    old_done = new_done = 0
    for old_start, new_start, size in matching_runs(old, new):
        stretches = old[old_done:old_start], new[new_done:new_start], old[old_start:][:size]
        named = zip(("del", "ins", "span"), map("".join, stretches), strict=True)
        yield from ((name, text) for name, text in named if text)
        old_done, new_done = old_start + size, new_start + size
