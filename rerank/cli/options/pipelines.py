"""The options that commands hand to `build_pipeline` as they are."""

from collections.abc import Callable
from typing import Annotated, Any

from rerank.cli.options import common
from rerank.cli.options.declaring import Command, flag, one_of, option, option_group, registered
from rerank.cli.options.verifier import WithVerifier
from rerank.pipeline.options import OF_GENERATORS
from rerank.registry import DECODER, GENERATORS, SCORERS, SELECTORS

_OPTIONS = {
    "k": option(int | None, None, "Use only the K best of each list.", "--k", min=1, metavar="K"),
    "threshold": option(
        float | None,
        None,
        "Make the edits whose confidence is at least T, from 0 to 1.",
        metavar="T",
    ),
    "beta": option(
        float | None, None, "Use the threshold that suits the F-score of this beta.", metavar="B"
    ),
    "optimal": option(
        bool, False, "Take the best set of edits, not the surest first.", "--optimal"
    ),
    "min_votes": option(
        float | None, None, "Make the edits that get at least N votes.", metavar="N"
    ),
    "edit_sets": option(bool, False, "Let mbr build a set of edits of its own.", "--edit-sets"),
    "scale": option(
        float | None, None, "Let mbr weigh by exp(S * score), not by rank.", metavar="S"
    ),
    "beam": option(
        int | None,
        None,
        "Keep N paths at each word, or with 0 all. The default is 3 times K, and at least 30.",
        min=0,
        metavar="N",
    ),
    "generator": (
        Annotated[str, registered("Make the lists with this generator.", GENERATORS)],
        DECODER,
    ),
    "prompt": option(
        str | None,
        None,
        "Ask with this file's text, with {source} where the sentence goes.",
        metavar="FILE",
    ),
    "sampled": option(
        bool | None, None, "Let hf give samples, not a beam.", "--samples", show_default=False
    ),
    "temperature": option(float | None, None, "Sample at this temperature.", metavar="T"),
    "base_url": option(str | None, None, "Send the text to this server, for chat.", metavar="URL"),
    "timeout": option(
        float | None, None, "Wait so long for each reply, not 120 seconds.", metavar="S"
    ),
    "max_tokens": option(
        int | None,
        None,
        "Let chat write N tokens for an answer, reasoning included.",
        min=1,
        metavar="N",
    ),
    "clean": option(
        bool, True, "Remove what hf and chat write around an answer.", "--clean/--no-clean"
    ),
    "once": option(bool, False, "Save time by leaving out the model's later passes.", "--once"),
    "language": (common.Language, None),
    "verifier": (WithVerifier, None),
    "jobs": (common.Jobs, None),
    "scheduler": (common.Scheduler, None),
}

GENERATING = " ".join(["generator", *OF_GENERATORS, "clean"])

CorrectionsTo = Annotated[
    str, one_of("text m2 jsonl", "The output format. jsonl has edits with their confidences.")
]
OracleGold = Annotated[
    str | None, flag("Be an oracle, choosing by these gold edits.", metavar="M2")
]


def hands_on(names: str) -> Callable[[Command], Command]:
    """Give a command these options, and pass them to it as `options`."""
    return option_group("options", dict, {name: _OPTIONS[name] for name in names.split()})


def method_flag(job: str, default: str) -> Any:
    return registered(
        f"Choose by this method. The default is {default}.", SCORERS, SELECTORS, use=job
    )
