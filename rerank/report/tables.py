"""Tables as aligned text, Markdown or LaTeX."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
_LATEX |= {mark: "\\" + mark for mark in "&%$#_{}"}
_LATEX |= {"[": "{[}", "*": "{*}"}  # At the start of a row, they would belong to the \\ before.


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    """The number of columns at the left that are text. The rest are numbers."""
    notes: Sequence[str] = ()

    def as_text(self) -> str:
        lines = ["  ".join(row).rstrip() for row in self._padded([self.headings, *self.rows])]
        return _join_lines([*lines, "", *self.notes] if self.notes else lines)

    def as_markdown(self) -> str:
        rows = [
            [re.sub(r"[\\|*_<`]", r"\\\g<0>", c) for c in r] for r in [self.headings, *self.rows]
        ]
        rule = ["---" if index < self.labels else "--:" for index in range(len(self.headings))]
        lines = [f"| {' | '.join(row)} |" for row in self._padded([rows[0], rule, *rows[1:]])]
        return _join_lines(lines + [line for note in self.notes for line in ("", f"`{note}`")])

    def as_latex(self) -> str:
        """Format the table for LaTeX's booktabs package."""
        rows = [
            [c.translate(str.maketrans(_LATEX)) for c in r] for r in [self.headings, *self.rows]
        ]
        head, *body = (" & ".join(row) + r" \\" for row in self._padded(rows))
        columns = "l" * self.labels + "r" * (len(self.headings) - self.labels)
        lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", head, r"\midrule", *body]
        return _join_lines(
            [*lines, r"\bottomrule", r"\end{tabular}", *(f"% {n}" for n in self.notes)]
        )

    def _padded(self, rows: Sequence[Sequence[str]]) -> list[list[str]]:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        pads = [str.ljust if index < self.labels else str.rjust for index in range(len(widths))]
        return [
            [pads[index](cell, widths[index]) for index, cell in enumerate(row)] for row in rows
        ]


def _join_lines(lines: Sequence[str]) -> str:
    return "".join(line + "\n" for line in lines)
