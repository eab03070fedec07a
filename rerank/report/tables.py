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
    """So many columns at the left are text; the rest are numbers."""
    notes: Sequence[str] = ()

    def as_text(self) -> str:
        lines = ["  ".join(row).rstrip() for row in self._padded([self.headings, *self.rows])]
        return _joined(lines + [""] * bool(self.notes) + list(self.notes))

    def as_markdown(self) -> str:
        rows = [
            [re.sub(r"[\\|*_<`]", r"\\\g<0>", c) for c in r] for r in [self.headings, *self.rows]
        ]
        rule = ["---" if at < self.labels else "--:" for at in range(len(self.headings))]
        lines = [f"| {' | '.join(row)} |" for row in self._padded([rows[0], rule, *rows[1:]])]
        return _joined(lines + [line for note in self.notes for line in ("", f"`{note}`")])

    def as_latex(self) -> str:
        """For the booktabs package."""
        rows = [
            [c.translate(str.maketrans(_LATEX)) for c in r] for r in [self.headings, *self.rows]
        ]
        head, *body = (" & ".join(row) + r" \\" for row in self._padded(rows))
        columns = "l" * self.labels + "r" * (len(self.headings) - self.labels)
        lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", head, r"\midrule", *body]
        return _joined([*lines, r"\bottomrule", r"\end{tabular}", *(f"% {n}" for n in self.notes)])

    def _padded(self, rows: Sequence[Sequence[str]]) -> list[list[str]]:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        pads = [str.ljust if at < self.labels else str.rjust for at in range(len(widths))]
        return [[pads[at](cell, widths[at]) for at, cell in enumerate(row)] for row in rows]


def _joined(lines: Sequence[str]) -> str:
    return "".join(line + "\n" for line in lines)
