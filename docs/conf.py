"""Sphinx's settings. `make docs` copies the manual to a scratch folder, and builds it there."""

import importlib
import inspect
import re
from pathlib import Path

import typer

import rerank
from rerank.cli.app import build_app

project, version = "rerank", rerank.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme, html_title, html_show_copyright = "furo", "rerank", False
root_doc = "README"
default_role = "code"
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_default_options = {"members": True, "undoc-members": True}
python_use_unqualified_type_names = True

TOP = Path(__file__).parent
PACKAGES = {
    "rerank": "The main jobs, on strings",
    "rerank.pipeline": "What the commands run",
    "rerank.system": "Training models",
    "rerank.storage": "The model directory",
    "rerank.text": "Sentences, edits and corpora",
    "rerank.language": "Tokenising ordinary text",
    "rerank.nbest": "Lists and their formats",
    "rerank.generate": "Making lists",
    "rerank.combine": "Ranking, edit selection and combination",
    "rerank.features": "Features of hypotheses and edits",
    "rerank.metrics": "Scoring",
    "rerank.decoder": "The phrase-based decoder",
    "rerank.lm": "Language models",
    "rerank.neural": "The verifier",
    "rerank.confusion": "Classifiers of confusable words",
    "rerank.syntax": "Tags and parses",
    "rerank.corpus": "Measuring and making corpora",
    "rerank.judge": "Human evaluation",
    "rerank.report": "Tables and pages",
}


def command_sections(command, name, parent=None):
    context = command.make_context(name, [], parent, resilient_parsing=True, terminal_width=96)
    level = "#" * min(context.command_path.count(" ") + 1, 3) if parent else "##"
    yield f"{level} {context.command_path}\n\n```text\n{command.get_help(context)}\n```\n"
    for own, inner in getattr(command, "commands", {}).items():
        yield from command_sections(inner, own, context)


def api_page(package, indexed):
    """A name that an earlier package has too is `indexed` already, and may not be again."""
    module = importlib.import_module(package)
    yield f"{package}\n{'=' * len(package)}\n\n{PACKAGES[package]}.\n\n.. module:: {package}\n"
    for name in sorted(module.__all__):
        value = getattr(module, name)
        kind = (
            "class" if inspect.isclass(value) else "function" if inspect.isfunction(value) else ""
        )
        again = "   :no-index:\n" * (id(value) in indexed)
        indexed.add(id(value))
        yield f".. auto{kind}:: {name}\n{again}" if kind else f".. py:data:: {name}\n"


def contents(caption, pages):
    return f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n" + "\n".join(pages) + "\n```\n"


def write_pages(_):
    (TOP / "reference").mkdir(exist_ok=True)
    commands = command_sections(typer.main.get_command(build_app()), "rerank")
    pages = {"reference/commands.md": "\n".join(["# Command reference\n", *commands])}
    indexed = set()
    pages |= {f"reference/{name}.rst": "\n".join(api_page(name, indexed)) for name in PACKAGES}
    readme = (TOP / "README.md").read_text("utf-8")
    manual = re.findall(r"^\| \[.*?\]\((.*?)\.md\)", readme, re.MULTILINE)
    pages["README.md"] = readme + contents("Manual", manual) + contents("Reference", pages)
    for name, text in pages.items():
        (TOP / name).write_text(text, "utf-8")


def setup(app):
    app.connect("builder-inited", write_pages)
