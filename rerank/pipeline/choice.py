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
from rerank.selection.method import OF_CORRECT, Method, Request

_UNTRAINED = {NBEST: VOTE, CORRECT: VOTE, RANK: MBR, SELECT: VOTE, COMBINE: RELIABILITY}
_TRAINED = {RANK: RANKING, SELECT: CLASSIFIER, COMBINE: CLASSIFIER}
_PART_FOR = {SELECT: EDITS, COMBINE: COMBINER}
_WINNERS = {BEST: VOTE, MBR: MBR, EDITS: CLASSIFIER, RANKER: RANKING}
"""The methods, by the names that a model's `default` part has for them."""


def choose_method(request: Request, options: Mapping[str, Any]) -> Method:
    """Build the method that is named; else one that takes all the options; else the model's best.

    A model that lacks the method's part is refused. Only one that is merely at hand, as a
    `Corrector`'s is, may be left out of a method that the user chose and that needs none.
    """
    name = name_method(request, options)
    kind = METHODS.load(name)
    try:
        return cast(Method, kind.build(name, request, options))
    except MissingPartError:
        if request.must_use or kind.needs_model:
            raise
    return cast(Method, kind.build(name, request._replace(model=None), options))


def name_method(request: Request, options: Mapping[str, Any]) -> str:
    """Return the method's name, or raise `OptionError` if the options do not go together."""
    job, name, offered = request.job, request.method, METHODS.names(request.job, plugins=False)
    if name is not None and name not in offered and name not in (known := METHODS.names(job)):
        if not known:
            raise OptionError(f"`method` is not for {job}")
        raise OptionError(f"there is no method named {name}; there are {', '.join(known)}")
    if len(cutoffs := [key for key in ("threshold", "beta", "precision") if key in options]) > 1:
        raise OptionError(f"give a `{cutoffs[0]}` or a `{cutoffs[1]}`, not both")
    if "precision" in options:
        _check_calibrated(request, options)
    if request.must_use and "weights" in options:
        raise OptionError("`weights` are for the methods with no `model`")
    if not offered:
        for option, value in options.items():
            OF_CORRECT[option].check(option, value)
        if not options:
            return _usual(request)
        has_classifier = request.model is not None and EDITS in request.model
        return CLASSIFIER if has_classifier or "precision" in options else VOTE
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


def _check_calibrated(request: Request, options: Mapping[str, Any]) -> None:
    """Refuse a `precision` unless the model's classifier will choose the edits."""
    job, model = request.job, request.model
    part = COMBINER if job == COMBINE else EDITS
    has_part = request.must_use if model is None else part in model
    is_chosen = request.method in (None, CLASSIFIER) and not _refused(CLASSIFIER, request, options)
    if not (has_part and (is_chosen or job == CORRECT)):
        trainer = "system" if job == CORRECT else part
        raise OptionError(
            "`precision` needs confidences that were calibrated on annotated sentences: run"
            f" `rerank train {trainer}`, and give `model` and no other method; or use `threshold`"
        )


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
