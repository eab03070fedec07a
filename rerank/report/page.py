"""Pages that hold their data, style and script, and may load nothing else."""

from collections.abc import Mapping, Sequence
from importlib.resources import files
from string import Template

from rerank.text.files import format_record


def format_page(data: Mapping[str, object]) -> str:
    """A report."""
    return fill_page("page.html", ["charts.js", "summary.js", "browser.js"], data)


def fill_page(template: str, own_scripts: Sequence[str], data: Mapping[str, object]) -> str:
    page, style, *scripts = (
        (files("rerank.report") / "assets" / name).read_text("utf-8")
        for name in (template, "page.css", "dom.js", *own_scripts)
    )
    # With no "<", no sentence can end the element that holds the data.
    safe = format_record(data).replace("<", "\\u003c")
    return Template(page).substitute(style=style, data=safe, script="\n".join(scripts))
