"""A confusion matrix as a table."""

from rerank.confusion import ErrorStatistics
from rerank.report.tables import Table


def confusion_table(errors: ErrorStatistics, *, given_written: bool = False) -> Table:
    """Make a row for each right word, with what is written for it; or the other way round."""
    labels = errors.task.labels
    matrix = errors.right_given_written() if given_written else errors.written_given_right()
    sizes = errors.counts.sum(axis=1 if given_written else 0)
    rows = [
        [label, f"{size:,.0f}", *(f"{share:.3f}" if share else "" for share in row)]
        for label, size, row in zip(labels, sizes, matrix, strict=True)
    ]
    first = "written" if given_written else "right"
    return Table([f"{errors.task.name}: {first}", "count", *labels], rows)
