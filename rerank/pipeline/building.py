"""The one function from a model and options to a pipeline.

Models are imported only where there is one, so that a vote does not wait for numpy.
"""

import os
from collections.abc import Mapping
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from rerank import system
from rerank.cluster import PerProcess
from rerank.combine.choice import choose_method, held_parts, name_method
from rerank.combine.stages import OFF
from rerank.errors import OptionError, check_names
from rerank.generate import Generator
from rerank.language import find_language
from rerank.metrics.naming import make_metric
from rerank.pipeline.options import OF_GENERATORS, Options
from rerank.pipeline.pipeline import Pipeline
from rerank.pipeline.steps import Steps
from rerank.pipeline.verifying import threaded_part
from rerank.pipeline.workers import choose_workers
from rerank.registry import (
    COMBINE,
    CONFUSION,
    CORRECT,
    DECODER,
    GENERATORS,
    NBEST,
    VERIFIER,
)
from rerank.system import Plugins
from rerank.text.files import PathLike

_Shared: TypeAlias = "PerProcess[system.Model] | None"


def build_pipeline(
    job: str,
    model: "PathLike | system.Model | Mapping[str, Any] | None" = None,
    *,
    must_use: bool = True,
    **options: Any,
) -> Pipeline:
    """`job` is "nbest", "correct", "rank", "select-edits" or "combine", as the commands are named.

    `model` may also be trained parts by name, such as {"ranker": ranker}. With `must_use`, options
    that leave it unused are an error. The `options` are the command's flags, with underscores; a
    `Plugins` holds the parser, neural model, feature functions and first language.
    """
    check_names("option", options, [own.name for own in fields(Options)])
    if isinstance(options.get("metric"), str):
        options["metric"] = make_metric(options["metric"])
    if isinstance(options.get("native"), str | os.PathLike):
        options["native"] = [options["native"]]
    chosen = Options(job=job, model=must_use and model is not None, **options)
    name_method(chosen)  # Wrong options are refused before anything is opened.
    if isinstance(model, Mapping):
        if chosen.generates or chosen.scheduler:
            raise OptionError("decoding, and a `scheduler`, need a model's directory")
        chosen, model = replace(chosen, parts=held_parts(model), jobs=1), None
    elif chosen.generates and isinstance(model, str | os.PathLike) and Path(model).is_file():
        place = Path(model).absolute() if chosen.scheduler or job == CORRECT else model
        chosen, model = replace(chosen, generator=f"{DECODER}:{place}"), None
    _check_plugins(chosen, model is not None)
    is_starter = model is None and chosen.generates and chosen.generator == DECODER
    plugins = replace(chosen.plugins, l1=None) if job == COMBINE else chosen.plugins
    own = _shared(model, plugins) if model is not None or is_starter else None
    other = _shared(chosen.confusion, chosen.plugins) if chosen.confusion else None
    lender = _shared(chosen.verifier, Plugins()) if chosen.verifier else None
    native = chosen.native and [Path(file).absolute() for file in chosen.native]
    in_worker = partial(_assemble, replace(chosen, jobs=1, native=native), own, other, lender)
    steps = _assemble(chosen, own, other, lender)
    steps.is_starter, steps.workers = is_starter, choose_workers(steps, own.get() if own else None)
    return Pipeline(PerProcess(in_worker, steps))


def _check_plugins(options: Options, has_model: bool) -> None:
    if options.generates:
        return
    if options.plugins.l1 and not (options.confusion or (has_model and options.job != COMBINE)):
        raise OptionError(f"`l1` is for {'`model` or ' * (options.job != COMBINE)}`confusion`")
    if replace(options.plugins, l1=None) != Plugins() and not (has_model or options.confusion):
        raise OptionError("`parser`, `neural` and `functions` are for `model`")


def _shared(model: "PathLike | system.Model | None", plugins: Plugins) -> _Shared:
    from rerank.system.sharing import share_model

    return share_model(
        model if isinstance(model, system.Model) else system.open_model(model, plugins)
    )


def _assemble(options: Options, shared: _Shared, other: _Shared, lender: _Shared) -> Steps:
    model = shared.get() if shared else None
    if model:
        options = replace(options, parts=partial(threaded_part, model, options.jobs))
    if lender:
        options = replace(options, judge=threaded_part(lender.get(), options.jobs, VERIFIER))
    if options.native:
        from rerank.combine.selectors.memt import searchable_model
        from rerank.system.training.resources import word_models

        options = replace(
            options, language_model=searchable_model(word_models(None, options.native))
        )
    steps = Steps(options, None if options.job == NBEST else choose_method(options))
    if model and steps.method:
        steps.method.said = model._warned
    if options.raw:
        steps.language = find_language(options.language or (model.language if model else None))
    if options.generates:
        steps.generator = _generator(options, model)
    if options.generates and options.job == CORRECT:
        steps.stage = options.stage or (model.stage if model else OFF)
        if model and options.generator == DECODER and not options.once:
            from rerank.system.starter import starter_decoder

            steps.passes = partial(model.passes.of, starter=starter_decoder, jobs=options.jobs)
    if other or steps.stage != OFF:
        steps.confusion = other.get().confusion if other else options.part(CONFUSION)
    return steps


def _generator(options: Options, model: "system.Model | None") -> Generator:
    name, _, argument = str(options.generator).partition(":")
    given = {key: value for key in OF_GENERATORS if (value := getattr(options, key)) is not None}
    if refused := [key for key in given if key not in (GENERATORS.takes(name, "options") or ())]:
        raise OptionError(f"`{refused[0]}` is not for `generator` {name}")
    made: Generator = GENERATORS.make(name, argument, model, options.beam, options.jobs, **given)
    return made
