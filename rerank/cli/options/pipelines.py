"""The options that commands hand to `build_pipeline`. Their flags come from its settings."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

from rerank.cli.options.declaring import Group, Option, as_option, flag, one_of, registered
from rerank.pipeline.choice import method_settings
from rerank.pipeline.options import Options, generator_settings
from rerank.registry import METHODS
from rerank.settings import settings_of

CorrectionsTo = Annotated[
    str, one_of("text m2 jsonl", "The output format. jsonl has edits with their confidences.")
]
OracleGold = Annotated[
    str | None, flag("Be an oracle, choosing by these gold edits.", metavar="M2")
]


def pipeline_options(job: str, default_method: str | None = None) -> Group:
    """Declare the flags of the job's pipeline, methods and generators.

    A plug-in's are added if the call names it, or asks for help.
    """

    def options(words: Sequence[str]) -> dict[str, Option]:
        spelt = [part for word in words for part in word.split("=", 1)]
        methods = [name for word, name in pairwise(spelt) if word == "--method"]
        generators = [name for word, name in pairwise(spelt) if word == "--generator"]
        if not {"-h", "--help"}.isdisjoint(words):
            methods = [name for name, _ in METHODS.summaries(METHODS.names(job))]
        settings = method_settings(job, methods) | generator_settings(generators, job)
        settings |= settings_of(Options, job)
        flags = {
            name: as_option(name, setting) for name, setting in settings.items() if setting.help
        }
        if not default_method:
            return flags
        text = f"Choose by this method. The default is {default_method}."
        method = Annotated[str | None, registered(text, METHODS, use=job)], None
        return {"method": method, **flags}

    return Group(dict, options)
