"""The options of the commands that build or tune a decoder."""

from typing import Annotated, Any

import typer

from rerank import decoder, system
from rerank.cli.options import common
from rerank.cli.options.corpora import CorpusOptions, Training
from rerank.cli.options.declaring import Group, argument, choice, flag, option
from rerank.metrics.naming import make_metric

_FEATURES = (
    "Use the features plain, default or all, or add and take away, as in +osm,-rules. The names"
    " are word-distance, character-distance, edit-counts, osm, class-lm, tag-lm, spelling, rules,"
    " E0, E1, E0C10, E1C11, E0C11 and E0C21. Only by name can vw, vw-edits and nnjm be added."
)
_TUNING = {
    "metric": (common.Towards, "m2"),
    "optimizer": choice(
        "risk mert mira pro", "Tune with this optimiser. mert learns no sparse weights."
    ),
    "runs": option(int, 1, "Tune this many times, and average the weights.", min=1, metavar="N"),
}
_BUILDING = {
    "features": option(str, "default", _FEATURES, metavar="LIST"),
    "folds": option(int, 4, "Tune first on N held-out parts of the corpus.", min=0, metavar="N"),
    "error_rate": option(float | None, None, "Raise the folds' word error rate to R.", metavar="R"),
    "separate_folds": option(bool, False, "Tune on each fold alone, and average the weights."),
    "adapt": option(bool, True, "After the folds, go on to tune on --dev."),
}


def _tuning(metric: str, **rest: Any) -> "decoder.Tuning":
    return decoder.Tuning(metric=make_metric(metric), **rest)


def _settings(
    features: str, folds: int, error_rate: float | None, **rest: Any
) -> "system.DecoderSettings":
    if not folds and (error_rate is not None or rest["separate_folds"] or not rest["adapt"]):
        raise typer.BadParameter("--error-rate, --separate-folds and --no-adapt need --folds")
    tuning = _tuning(**rest)
    with common.as_wrong_call():
        chosen = system.choose_features(features)
        return system.DecoderSettings(
            features=chosen, folds=folds, error_rate=error_rate, tuning=tuning
        )


def _training(
    reader: CorpusOptions,
    settings: Annotated["system.DecoderSettings", Group(_settings, _BUILDING | _TUNING)],
    dev: common.Dev,
    output: common.ModelOutput,
    corpora: Annotated[
        list[str] | None, argument("The corpora to learn from.", "CORPUS...")
    ] = None,
    source: common.Source = None,
    references: common.ReferenceFiles = None,
    native: common.Native = None,
    tags: Annotated[
        str | None,
        flag(
            "Add a language model of this file's tags, in CoNLL-U or two columns.", metavar="FILE"
        ),
    ] = None,
    fill_up: Annotated[
        list[str] | None,
        flag("Take missing phrases from this corpus of another domain.", metavar="CORPUS"),
    ] = None,
    seed: common.Seed = 0,
    jobs: common.Jobs = None,
    memory: common.Memory = None,
    scheduler: common.Scheduler = None,
) -> Training:
    """Gather the arguments of `train_decoder`."""
    data = {
        "corpus": [*reader.read(corpora or [], source, references, training=True)],
        "dev": [*reader.read([dev], training=True)],
        "fill_up": [*reader.read(fill_up, training=True)] if fill_up else [],
    }
    others = {"native": native, "tags": tags, "settings": settings}
    running = {"path": output, "seed": seed, "jobs": jobs, "memory": memory, "scheduler": scheduler}
    return Training(reader, {**data, **others, **running})


TuningOptions = Annotated["decoder.Tuning", Group(_tuning, _TUNING)]
DecoderTraining = Annotated[Training, Group(_training)]
