"""The options that commands hand to `build_pipeline`. Their flags come from its settings."""

import re
from collections.abc import Sequence
from typing import Annotated, Any

from rerank.cli.options.declaring import Group, Option, as_option, flag, one_of, registered
from rerank.pipeline.options import OF_COMMANDS, job_settings
from rerank.registry import METHODS

CorrectionsTo = Annotated[
    str, one_of("text m2 jsonl", "The output format. jsonl has edits with their confidences.")
]
OracleGold = Annotated[
    str | None, flag("Be an oracle, choosing by these gold edits.", metavar="M2")
]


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
