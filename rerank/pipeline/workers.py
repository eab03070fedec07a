"""Whether threads or processes suit a pipeline's steps."""

from rerank import system
from rerank.combine.settings import VOTE
from rerank.parallel import count_jobs
from rerank.pipeline.spreading import MOST_THREADS, Workers
from rerank.pipeline.steps import Steps
from rerank.pipeline.verifying import has_verifier
from rerank.registry import COMBINE, DECODER, GENERATORS, NBEST


def choose_workers(steps: Steps, model: "system.Model | None") -> Workers:
    options = steps.options
    threads, processes = _threads(steps, model), _processes(steps, model)
    if count_jobs(processes) <= min(count_jobs(threads), MOST_THREADS):
        processes = 1  # As many threads do better, since nothing need be sent to them.
    return Workers(threads, processes, options.scheduler)


def _processes(steps: Steps, model: "system.Model | None") -> int | None:
    """By default one where each would load a network of its own, or run a user's code."""
    options = steps.options
    if options.job == NBEST or options.native:  # The decoder has threads, and text is read once.
        return 1
    generator = str(options.generator).partition(":")[0] if options.generates else DECODER
    if GENERATORS.takes(generator, "options") or _verifies(steps, model):
        return 1  # Their `jobs` are threads, or requests at once.
    if not options.generates and steps.method and steps.method.name == VOTE:
        return 1  # Sending a list to another process takes as long as voting on it.
    is_foreign = _is_plugged(model) or generator != DECODER
    return 1 if options.jobs is None and is_foreign else options.jobs


def _threads(steps: Steps, model: "system.Model | None") -> int | None:
    """Several only for a model's own parts, which are mostly native code, and safe to share."""
    options = steps.options
    if not model or options.job == COMBINE or (options.generates and options.generator != DECODER):
        return 1
    if options.job != NBEST and (_verifies(steps, model) or _is_plugged(model)):
        return 1
    parts = [own for own in (steps.language, steps.method and steps.method.scorer) if own]
    return options.jobs if all(own.__module__.startswith("rerank.") for own in parts) else 1


def _verifies(steps: Steps, model: "system.Model | None") -> bool:
    return bool(steps.options.verifier or (model and has_verifier(model)))


def _is_plugged(model: "system.Model | None") -> bool:
    parts = model.parts.values() if model else ()
    return any({"parser", "neural", "functions"} & part.settings.keys() for part in parts)
