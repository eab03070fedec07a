"""Which method does a job, given a model and options. Nothing else decides that."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

from rerank import registry
from rerank.combine.method import Method
from rerank.combine.settings import BEST, CLASSIFIER, MBR, RELIABILITY, VOTE, Settings
from rerank.errors import MissingPartError, ModelError, OptionError
from rerank.registry import (
    COMBINE,
    COMBINER,
    CORRECT,
    DEFAULT,
    EDITS,
    NBEST,
    RANK,
    RANKER,
    SELECT,
    VERIFIER,
)

_UNTRAINED = {NBEST: VOTE, CORRECT: VOTE, RANK: MBR, SELECT: VOTE, COMBINE: RELIABILITY}
_TRAINED = {RANK: "model", SELECT: CLASSIFIER, COMBINE: CLASSIFIER}
_CHOOSERS = {SELECT: EDITS, COMBINE: COMBINER}
_WINNERS = {BEST: VOTE, MBR: MBR, EDITS: CLASSIFIER, RANKER: "model"}
"""The methods, by the names that a model's `default` part has for them."""
_OPTIONS = [own.name for own in fields(Settings) if own.name not in ("job", "parts", "method", "k")]


def choose_method(settings: Settings, *, strict: bool = False) -> Method:
    """The method that is named; else one that takes all the options given; else the model's best.

    If the model lacks the part, or for lists of another kind than it knows, the untrained method
    stands in, with one warning. It does not if `strict`, or if only a trained method will do.
    """
    name = name_method(settings)
    plain = name if name in registry.SELECTORS else _UNTRAINED[settings.job]
    fits = plain == name or not (settings.method or _refused(plain, settings, but="model"))
    fallback = _make(plain, replace(settings, parts=None)) if fits and not strict else None
    try:
        # One list at a time, a method that adapts has nothing to adapt to, and votes.
        by_list = replace(fallback, name=VOTE) if fallback and fallback.adapt else fallback
        return replace(_make(name, settings), fallback=by_list)
    except MissingPartError as error:
        if not fallback:
            raise
        if name in (VOTE, RELIABILITY) and not settings.model:
            return fallback
        return replace(fallback, notice=f"{error}; the untrained method {plain} is used")


def name_method(settings: Settings) -> str:
    """Raises `OptionError` if the options do not go together."""
    job, name = settings.job, settings.method
    if name is not None and not _is_offered(name, job):
        known = ", ".join([*registry.SELECTORS.names(job), *registry.SCORERS.names(job)])
        unknown = f"there is no method named {name}; there are {known}"
        raise OptionError(unknown if known else f"`method` is not for {job}")
    if job in (NBEST, CORRECT):
        if refused := _refused(VOTE, settings, but="model"):
            raise OptionError(f"`{refused[0]}` is not for {job}")
        return _usual(settings)
    offered = [*registry.SCORERS.names(job, plugins=False), *registry.SELECTORS.names(job)]
    if name is None:
        order = [_usual(settings), *offered]
        name = min(order, key=lambda each: len(_refused(each, settings)))
    if refused := _refused(name, settings):
        if settings.method is None and (ours := _refused(order[0], settings)):
            name, refused = order[0], ours
        users = " or ".join(each for each in offered if refused[0] in _takes(each, job))
        problem = f"is for `method` {users}, not {name}" if users else f"is not for {job}"
        raise OptionError(f"`{refused[0]}` {problem}")
    return name


def _usual(settings: Settings) -> str:
    job = settings.job
    if not settings.parts:
        return _UNTRAINED[job]
    if job in _CHOOSERS and not _has(settings, _CHOOSERS[job]) and _has(settings, VERIFIER):
        return VERIFIER
    with suppress(MissingPartError):
        if job == COMBINE:
            return str(settings.parts(COMBINER).method)
        if job == CORRECT:
            if (winner := settings.parts(DEFAULT)) not in _WINNERS:
                raise ModelError(f"there is no method named {winner}; upgrade rerank-gec")
            return _WINNERS[winner]
    return _TRAINED.get(job, VOTE)


def _has(settings: Settings, part: str) -> bool:
    with suppress(MissingPartError):
        return settings.part(part) is not None
    return False


def _make(name: str, settings: Settings) -> Method:
    method: Method = _home(name).load(name).method(settings)
    return replace(
        method, name=method.name or name, k=None if settings.job == COMBINE else settings.k
    )


def _home(name: str) -> registry.Registry:
    return registry.SELECTORS if name in registry.SELECTORS else registry.SCORERS


def _is_offered(name: str, job: str) -> bool:
    return name in _home(name) and _home(name).takes(name, job) is not None


def _takes(name: str, job: str) -> list[str]:
    return _home(name).takes(name, job) or []


def _refused(name: str, settings: Settings, but: str | None = None) -> list[str]:
    """The options that are given, and that this method does not take."""
    taken = [*_takes(name, settings.job), but]
    values = ((option, getattr(settings, option)) for option in _OPTIONS if option not in taken)
    return [option for option, value in values if value is not None and value is not False]


def held_parts(parts: Mapping[str, Any]) -> Callable[[str], Any]:
    """Parts that are in memory, as `Settings` takes them."""

    def find(name: str) -> Any:
        if name not in parts:
            raise MissingPartError(f"the model has no {name} part")
        return parts[name]

    return find
