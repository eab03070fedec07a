"""Pages that hold their data, style and script, and may load nothing else."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.resources import files
from string import Template

from rerank.errors import log
from rerank.text.files import format_record


def format_page(data: Mapping[str, object]) -> str:
    """Return a report as HTML."""
    return fill_page("page.html", ["charts.js", "summary.js", "browser.js"], data)


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Collect the warnings given meanwhile, since a page's readers do not see the terminal."""
    messages: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING and record.getMessage() not in messages:
            messages.append(record.getMessage())
        return True

    log.addFilter(keep)
    try:
        yield messages
    finally:
        log.removeFilter(keep)


def fill_page(template: str, script_names: Sequence[str], data: Mapping[str, object]) -> str:
    page, style, *scripts = (
        (files("rerank.report") / "assets" / name).read_text("utf-8")
        for name in (template, "page.css", "dom.js", *script_names)
    )
    # With no "<", no sentence can end the element that holds the data.
    safe = format_record(data).replace("<", "\\u003c")
    return Template(page).substitute(style=style, data=safe, script="\n".join(scripts))
