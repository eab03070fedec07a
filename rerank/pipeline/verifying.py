"""Verifiers in a pipeline. Their threads share one network, so they need no other processes."""

from dataclasses import replace
from typing import Any

from rerank import system
from rerank.registry import COMBINER, EDITS, RANKER, VERIFIER


def has_verifier(model: "system.Model") -> bool:
    """Whether any part that chooses from lists may use one."""
    parts = model.parts
    users = [parts[name] for name in (EDITS, RANKER, COMBINER) if name in parts]
    return any(VERIFIER in part.settings for part in users) or (VERIFIER in parts and not users)


def threaded_part(model: "system.Model", jobs: int | None, name: str) -> Any:
    """The part, with so many threads for its verifier."""
    part = model.part(name)
    if name == VERIFIER:
        return replace(part, jobs=jobs)
    if name not in (EDITS, RANKER, COMBINER) or VERIFIER not in model.parts[name].settings:
        return part
    if name == COMBINER:
        return replace(part, trained=_threaded(part.trained, jobs))
    return _threaded(part, jobs)


def _threaded(scorer: Any, jobs: int | None) -> Any:
    verifier = replace(scorer.resources.verifier, jobs=jobs)
    return replace(scorer, resources=replace(scorer.resources, verifier=verifier))
