"""Which method does a job, given a model and options. Nothing else decides that."""

from collections.abc import Mapping
from typing import Any, cast

from rerank.errors import MissingPartError, ModelError, OptionError
from rerank.registry import (
    BEST,
    CLASSIFIER,
    COMBINE,
    COMBINER,
    CORRECT,
    DEFAULT,
    EDITS,
    MBR,
    METHODS,
    NBEST,
    RANK,
    RANKER,
    RANKING,
    RELIABILITY,
    SELECT,
    VERIFIER,
    VOTE,
)
from rerank.selection.method import Method, Request

_UNTRAINED = {NBEST: VOTE, CORRECT: VOTE, RANK: MBR, SELECT: VOTE, COMBINE: RELIABILITY}
_TRAINED = {RANK: RANKING, SELECT: CLASSIFIER, COMBINE: CLASSIFIER}
_PART_FOR = {SELECT: EDITS, COMBINE: COMBINER}
_WINNERS = {BEST: VOTE, MBR: MBR, EDITS: CLASSIFIER, RANKER: RANKING}
"""The methods, by the names that a model's `default` part has for them."""


def choose_method(request: Request, options: Mapping[str, Any]) -> Method:
    """Build the method that is named; else one that takes all the options; else the model's best.

    If the model lacks the part, or for lists of another kind than it knows, the untrained method
    stands in, with one warning. It does not if only a trained method will do.
    """
    name = name_method(request, options)
    untrained = _stand_in(name, request, options)
    no_model = request._replace(model=None, must_use=False)
    try:
        method: Method = METHODS.load(name).build(name, request, options)
    except MissingPartError as error:
        if not untrained:
            raise
        fallback = METHODS.load(untrained).build(untrained, no_model, options)
        if name not in (VOTE, RELIABILITY) or request.must_use:  # Else the model was only at hand.
            fallback.notice = f"{error}; the untrained method {untrained} is used"
        return cast(Method, fallback)
    if untrained and (untrained != name or method.systems):
        # It gets one list at a time, so a method that adapts has nothing to adapt to.
        method.fallback = METHODS.load(untrained).build(untrained, no_model, options).start(())
    return method


def _stand_in(name: str, request: Request, options: Mapping[str, Any]) -> str | None:
    """Return the method that can do the job without the model, if the user has not ruled it out."""
    if request.model is None or not request.may_fall_back:
        return None
    if not METHODS.load(name).needs_model:
        return name
    untrained = _UNTRAINED[request.job]
    refused = _refused(untrained, request._replace(must_use=False), options)
    return None if request.method or refused else untrained


def name_method(request: Request, options: Mapping[str, Any]) -> str:
    """Return the method's name, or raise `OptionError` if the options do not go together."""
    job, name, offered = request.job, request.method, METHODS.names(request.job, plugins=False)
    if name is not None and name not in offered and name not in (known := METHODS.names(job)):
        if not known:
            raise OptionError(f"`method` is not for {job}")
        raise OptionError(f"there is no method named {name}; there are {', '.join(known)}")
    if "threshold" in options and "beta" in options:
        raise OptionError("give a `threshold` or a `beta`, not both")
    if request.must_use and "weights" in options:
        raise OptionError("`weights` are for the methods with no `model`")
    if not offered:
        return _usual(request)
    if not options.keys() <= {key for m in offered for key in METHODS.load(m).settings(job)}:
        offered = METHODS.working(job)
    if name is None:
        name = _usual(request)
        name = next((m for m in (name, *offered) if not _refused(m, request, options)), name)
    if refused := _refused(name, request, options):
        users = " or ".join(m for m in offered if refused[0] not in _refused(m, request, options))
        raise OptionError(f"`{refused[0]}` is for `method` {users}, not {name}")
    for option, value in options.items():
        METHODS.load(name).settings(job)[option].check(option, value)
    return name


def _usual(request: Request) -> str:
    job, model = request.job, request.model
    if model is None:
        return _UNTRAINED[job]
    if job in _PART_FOR and _PART_FOR[job] not in model and VERIFIER in model:
        return VERIFIER
    if job == COMBINE and COMBINER in model:
        return str(model.part(COMBINER).method)
    if job == CORRECT and DEFAULT in model:
        if (winner := model.part(DEFAULT)) not in _WINNERS:
            raise ModelError(f"there is no method named {winner}; upgrade rerank-gec")
        return _WINNERS[winner]
    return _TRAINED.get(job, VOTE)


def _refused(name: str, request: Request, options: Mapping[str, Any]) -> list[str]:
    """Return the options that this method does not take, the model among them."""
    method, job = METHODS.load(name), request.job
    refused = [option for option in options if option not in method.settings(job)]
    return ["model", *refused] if request.must_use and not method.takes_model(job) else refused
