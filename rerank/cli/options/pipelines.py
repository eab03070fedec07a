"""The options that commands hand to `build_pipeline`. Their flags come from its settings."""

import re
from collections.abc import Sequence
from typing import Annotated, Any

from rerank.cli.options.declaring import Group, Option, as_option, flag, one_of, registered
from rerank.errors import OptionError
from rerank.pipeline.options import OF_COMMANDS, job_settings
from rerank.registry import METHODS

CorrectionsTo = Annotated[
    str | None,
    one_of(
        "text m2 jsonl csv essays",
        "The output format: by default essays for essays, jsonl or csv for an -o of that name, and"
        " else text. jsonl has edits with their confidences.",
    ),
]
OracleGold = Annotated[
    str | None, flag("Be an oracle, choosing by these gold edits.", metavar="M2")
]


def output_format(to: str | None, output: str, *, essays: bool) -> str:
    """Return the format that was named, or else that of the output's name or of the sources."""
    ending = re.sub(r"\.(?:gz|bz2|xz)$", "", output.lower()).rpartition(".")[2]
    if ending in ("xlsx", "parquet") and "." in output:
        raise OptionError(f"`output` cannot be {ending}; write csv or jsonl")
    by_name = ending if ending in ("jsonl", "csv") and "." in output else None
    return to or by_name or ("essays" if essays else "text")


def pipeline_options(job: str, default_method: str | None = None) -> Group:
    """Declare the flags of the job's pipeline, methods and generators.

    Looking for plug-ins takes time, so theirs are added only for help, or for an unknown flag.
    """

    def options(words: Sequence[str]) -> dict[str, Option]:
        settings = job_settings(job)
        spellings = (re.sub("^--(no-)?|=.*", "", word) for word in words if word.startswith("--"))
        unknown = {name.replace("-", "_") for name in spellings} - {*settings, *OF_COMMANDS}
        if unknown or {"-h", "--help"} & {*words}:
            settings = job_settings(job, plugins=True)
        flags = {
            name: as_option(name, setting) for name, setting in settings.items() if setting.help
        }
        if not default_method:
            return flags
        text = f"Choose by this method. The default is {default_method}."
        method = Annotated[str | None, registered(text, METHODS, use=job)], None
        return {"method": method, **flags}

    return Group(_given, options)


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
