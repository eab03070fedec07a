"""The table of commands, and making an application of those that a call needs."""

import importlib
import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import Any

import typer
from typer.core import TyperCommand

from rerank.cli.options.declaring import Choices, Group, check_standard_input, option
from rerank.errors import InputError, OptionError
from rerank.registry import DEFAULT, PARTS, PASSES, Registry
from rerank.text.files.command_files import CommandFiles
from rerank.text.files.decoding import check_encoding

_COMMANDS = {
    "correct": "Correct ordinary text, and change nothing but the corrected spans.",
    "serve": "Correct text for editors and browsers, as a LanguageTool server.",
    "nbest": "Decode the K best distinct corrections of each sentence.",
    "rank": "Choose one hypothesis from each list.",
    "select-edits": "Build each correction from the best edits of its list.",
    "combine": "Combine several systems' outputs into one.",
    "review": "Ask about the repairs that systems dispute, to learn whom to trust.",
    "score": "Score corrections as the official scorers do, and compare systems.",
    "report": "Write one offline page of scores, charts and marked sentences.",
    "m2scorer": "Score with the official M2 scorer's flags and output.",
    "convert": "Convert a corpus or n-best lists to another format.",
    "features": "Write a table of the features of hypotheses or edits.",
    "tune": "Tune a model's decoder again, for other text or another metric.",
    "info": "Show a model's parts, with their settings, sizes and scores.",
    "export": "Write a model's decoder for Moses.",
    "train": "Train a corrector, or one of its parts.",
    "train system": "Train a decoder, and an edit classifier and a ranker for its lists.",
    "train decoder": "Train a phrase-based decoder, and tune it.",
    "train edits": "Train an edit classifier on any system's lists.",
    "train ranker": "Train a ranker on any system's lists.",
    "train combiner": "Learn to combine particular systems.",
    "train verifier": "Fine-tune a pretrained encoder to judge any system's edits.",
    "train confusion": "Train classifiers of articles, prepositions and agreement.",
    "train lm": "Estimate a modified Kneser-Ney language model.",
    "corpus": "Measure and make corpora.",
    "corpus mine": "Mine edited sentences from the history of a wiki.",
    "corpus select": "Keep the sentences that resemble a sample.",
    "corpus stats": "Print each corpus's error rates and its commonest edits.",
    "corpus adapt": "Raise a corpus's error rate, by dropping its most correct sentences.",
    "corpus errors": "Print which words a corpus's writers confuse with which.",
    "corpus noise": "Add artificial errors to correct text, at learners' rates.",
    "judge": "Have people rank systems' outputs, and analyse their judgments.",
    "judge sample": "Write a page on which a judge ranks the outputs.",
    "judge rank": "Rank the systems by the judgments.",
    "judge correlate": "Correlate metrics' scores of the systems with the judges'.",
    "data": "Get public corpora.",
    "data fetch": "Download a corpus from its publisher, check it and unpack it.",
}
"""Each has a module of its name, whose function `run` has the options and the rest of the help."""

_FLAGS = {"model": "-m", "functions": "--feature-function", "mixed": "--no-mix"}
_FLAGS |= {"sampled": "--samples"}
_OUTPUTS = ("output", "csv", "plot")
_WITHOUT_TEXT_FILES = ("info", "export", "data fetch", "serve")
_FOR_KINDS = {
    "sheet": "a workbook",
    "source_column": "a table or JSON",
    "ref_column": "a corpus in a table or JSON",
}
_FILE_OPTIONS = {
    "encoding": option(
        str | None, None, "Read files that are not UTF-8 in this, such as cp1252.", metavar="NAME"
    ),
    "sheet": option(
        list[str] | None, None, "Read this sheet. Repeat it for several workbooks.", metavar="NAME"
    ),
}


class _Command(TyperCommand):
    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        for parameter in self.params:
            choices = getattr(parameter.type, "func", None)
            if isinstance(choices, Choices) and isinstance(choices.known, Registry):
                with formatter.section(f"Choices of {parameter.opts[0]}"):
                    formatter.write_dl(list(choices.known.summaries(choices.names())))


def _as_command(run: Callable[..., None], words: Sequence[str], name: str) -> Callable[..., None]:
    """Give typer a function that has a parameter for each option of `run` and of its groups."""
    options, arguments = Group(run).flattened(words)

    def command(context: typer.Context, **values: Any) -> None:
        inputs = (_inputs(parameter, context) for parameter in context.command.params)
        check_standard_input(chain.from_iterable(inputs))
        try:
            with _files_of(values).in_force():
                run(**arguments({**values, "context": context}))
        except OptionError as error:
            raise typer.BadParameter(re.sub(r"`(\w+)`", _as_flag, str(error)), context) from None

    if name not in _WITHOUT_TEXT_FILES:
        options |= _FILE_OPTIONS if name != "correct" else {"encoding": _FILE_OPTIONS["encoding"]}
    options["context"] = typer.Context, inspect.Parameter.empty
    parameters = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
        for name, (kind, default) in options.items()
    ]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _files_of(values: Mapping[str, Any]) -> CommandFiles:
    if encoding := values.get("encoding"):
        try:
            check_encoding(encoding)
        except InputError as error:
            raise typer.BadParameter(str(error), param_hint="--encoding") from None
    unused = {name: kind for name, kind in _FOR_KINDS.items() if values.get(name)}
    return CommandFiles(encoding, values.get("sheet") or (), unused)


def _inputs(parameter: Any, ctx: Any) -> Sequence[Any]:
    """Return the parameter's values, if they may be inputs. Some default to standard input."""
    value = None if parameter.name in _OUTPUTS else ctx.params.get(parameter.name)
    if not value and re.fullmatch(r"\[\w+\]\.\.\.", parameter.metavar or ""):
        return ["-"]
    return value if isinstance(value, list | tuple) else [value]


def _as_flag(name: re.Match[str]) -> str:
    return _FLAGS.get(name[1], "--" + name[1].replace("_", "-"))


def add_commands(app: typer.Typer, words: Sequence[str] | None, group: str = "") -> None:
    """Add the commands. Only the one that `words` call is imported, or with None, all are."""
    summaries = {
        key.split()[-1]: text
        for key, text in _COMMANDS.items()
        if key.split()[:-1] == group.split()
    }
    called = words[0] if words else None
    if group == "train" and called not in summaries:
        others = {*summaries, DEFAULT, PASSES}
        summaries |= PARTS.summaries([name for name in PARTS.names() if name not in others])
    for name, summary in (
        {called: summaries[called]} if called in summaries else summaries
    ).items():
        key = f"{group} {name}".strip()
        if words is not None and name != called:  # Help only lists it.
            app.command(name, short_help=summary)(lambda: None)
            continue
        path = key.replace(" ", ".").replace("-", "_") if key in _COMMANDS else "train.part"
        module = importlib.import_module(f"rerank.cli.{path}")
        text = f"{summary}\n\n{inspect.getdoc(getattr(module, 'run', module))}"
        if hasattr(module, "run"):
            command = _as_command(module.run, words or (), key)
            app.command(name, cls=_Command, help=text, short_help=summary)(command)
        else:
            inner = typer.Typer(no_args_is_help=True)
            app.add_typer(inner, name=name, help=text, short_help=summary)
            add_commands(inner, words and words[1:], name)
