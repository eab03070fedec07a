"""This module refuses references that are no corrections of their sources."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from rerank._native import are_alike, spelling_similarity
from rerank.errors import InputError, log
from rerank.text.annotation import DELETED, MARKERS
from rerank.text.order import OrderCheck
from rerank.text.sentences import alphanumeric

_PLACEHOLDER = re.compile(
    r"#?n[/.]a\b.*|na|nan|null|none|nil|<na>|[-\u2013\u2014?x\u2713\u2714 ]+|ok|okay|fine|same|0"
    r"|unchanged|true|false|tbd|todo|(?:(?:the|this) sentence is |already )?correct(?: as is)?"
    r"|no (?:change|error|correction|mistake|edit)s?(?: is| are)?(?: needed| necessary| found.*)?"
)
_SHORT, _REMARK = 80, 20
"""A text longer than a brief remark must recur thrice, since a shifted file may repeat a line."""
_LINES_A_DELETION = 100
"""Public corpora delete at most one sentence in 400. Blanks that are commoner mean no change."""


class ReferenceCheck:
    """This sees each source with its references, and at the end refuses the file or passes it."""

    def __init__(
        self, name: str, unit: str, files: Sequence[str] = (), *, is_typed: bool = False
    ) -> None:
        """`files` are the sources' and each annotator's, if they are apart.

        In a file that `is_typed` by people, a blank never deletes a sentence.
        """
        self._name, self._unit, self._is_typed = name, unit, is_typed
        self._rows = 0
        self._orders = [OrderCheck(file, files[0]) for file in files[1:]]
        self._notes: dict[str, list[int]] = defaultdict(list)
        """These are the lines of each short text that is unlike its source."""
        self._sources: dict[str, set[int]] = defaultdict(set)

    def check(self, line: int, source: str, references: Sequence[str]) -> None:
        self._rows += 1
        if source and references and not any(references):
            self._notes[""].append(line)
        for annotator, text in enumerate(references):
            if annotator == len(self._orders):
                column = f"{self._name}, correction {annotator + 1}"
                self._orders.append(OrderCheck(column, "its sources"))
                self._orders[-1].lines = self._rows - 1
            if len(text) <= _SHORT and text != source:
                if not text or text.replace(" ", "") in MARKERS:
                    text = source
                elif _is_unlike(source, text):
                    self._notes[text].append(line)
                    self._sources[text].add(hash(source))
            self._orders[annotator].check(source, text)

    @contextmanager
    def explain_mismatch(self) -> Iterator[None]:
        with ExitStack() as stack:
            for order in self._orders:
                stack.enter_context(order.explain_mismatch())
            yield

    def finish(self) -> None:
        for text, lines in self._notes.items():
            is_rare = _LINES_A_DELETION * len(lines) <= self._rows
            if not text:
                is_doubtful = self._is_typed or not is_rare
            elif _PLACEHOLDER.fullmatch(text.lower().strip(" .!()[]")):
                is_doubtful = self._is_typed or not is_rare or "/" in text
            else:
                is_doubtful = len(self._sources[text]) > 1 + (len(text) > _REMARK) and not is_rare
            where = f"{self._name}, {self._unit}{'s' * (len(lines) > 1)} {_listed(lines)}"
            if is_doubtful:
                raise InputError(
                    f"{where}: the correction is {repr(text) if text else 'blank'}; copy a sentence"
                    f" that is right as it is, or write {DELETED} to delete it. If a column is the"
                    " wrong one, give --source-column and --ref-column"
                )
            if not text:
                log.warning("%s: the correction is blank, which deletes the sentence", where)
        for order in self._orders:
            order.finish()


def _is_unlike(source: str, text: str) -> bool:
    """Tell whether a short text may be a remark, such as "OK", and not a correction."""
    if are_alike(source, text) or len(alphanumeric(source)) < 4:
        return False
    return spelling_similarity(source[:100].lower(), text.lower()) < 0.5


def _listed(lines: Sequence[int]) -> str:
    more = f" and {len(lines) - 10:,} more" if len(lines) > 10 else ""
    return ", ".join(map(str, lines[:10])) + more
