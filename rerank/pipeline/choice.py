"""Which method does a job, given a model and options. Nothing else decides that."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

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
    MEMT,
    METHODS,
    NBEST,
    ORACLE,
    RANK,
    RANKER,
    RANKING,
    RELIABILITY,
    SELECT,
    VERIFIER,
    VOTE,
)
from rerank.selection.method import Method, Request
from rerank.settings import Setting

_UNTRAINED = {NBEST: VOTE, CORRECT: VOTE, RANK: MBR, SELECT: VOTE, COMBINE: RELIABILITY}
_TRAINED = {RANK: RANKING, SELECT: CLASSIFIER, COMBINE: CLASSIFIER}
_PART_FOR = {SELECT: EDITS, COMBINE: COMBINER}
_WINNERS = {BEST: VOTE, MBR: MBR, EDITS: CLASSIFIER, RANKER: RANKING}
"""The methods, by the names that a model's `default` part has for them."""


def method_settings(job: str, plugins: Iterable[str] = ()) -> dict[str, Setting]:
    """Return the settings of the job's built-in methods, and of those of these that it has."""
    names = METHODS.names(job, plugins=False)
    names += [name for name in plugins if name not in names and name in METHODS.names(job)]
    return {key: one for name in names for key, one in METHODS.load(name).settings(job).items()}


def choose_method(request: Request, options: Mapping[str, Any]) -> Method:
    """Build the method that is named; else one that takes all the options; else the model's best.

    If the model lacks the part, or for lists of another kind than it knows, the untrained method
    stands in, with one warning. It does not if only a trained method will do.
    """
    name = name_method(request, options)
    untrained = name if name in (VOTE, RELIABILITY, MBR, MEMT, ORACLE) else _UNTRAINED[request.job]
    fallback: Callable[[], Method] | None = None
    if request.model is not None and request.may_fall_back:
        no_model = request._replace(model=None, must_use=False)
        if untrained == name or not (request.method or _refused(untrained, no_model, options)):
            fallback = partial(METHODS.load(untrained).build, untrained, no_model, options)
    try:
        method: Method = METHODS.load(name).build(name, request, options)
    except MissingPartError as error:
        if not fallback:
            raise
        if name in (VOTE, RELIABILITY) and not request.must_use:
            return fallback()
        return replace(fallback(), notice=f"{error}; the untrained method {untrained} is used")
    if not fallback or (untrained == name and not method.systems):
        return method
    # One list at a time, a method that adapts has nothing to adapt to.
    return replace(method, fallback=fallback().start(()))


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
    if name is None:
        name = _usual(request)
        name = next((m for m in (name, *offered) if not _refused(m, request, options)), name)
    if refused := _refused(name, request, options):
        users = " or ".join(m for m in offered if refused[0] not in _refused(m, request, options))
        raise OptionError(f"`{refused[0]}` is for `method` {users}, not {name}")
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
