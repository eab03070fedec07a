"""Results for people to read."""

from typing import TYPE_CHECKING

from rerank.lazy import lazy_names
from rerank.report.tables import Table

if TYPE_CHECKING:
    from rerank.report.confusion import confusion_table
    from rerank.report.judging import head_to_head_table, judges_table
    from rerank.report.plots import dot_plot, line_plot
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "confusion": ["confusion_table"],
            "judging": ["head_to_head_table", "judges_table"],
            "plots": ["dot_plot", "line_plot"],
        },
    )

__all__ = [
    "Table",
    "confusion_table",
    "dot_plot",
    "head_to_head_table",
    "judges_table",
    "line_plot",
]
