"""The options of the commands that build or tune a decoder."""

from enum import StrEnum
from typing import TYPE_CHECKING, Any

import typer

from rerank.cli.option_groups import option, option_group
from rerank.cli.options import Objective, Towards, make_metric
from rerank.errors import InputError

if TYPE_CHECKING:
    from rerank.decoder import Tuning
    from rerank.system import DecoderSettings


class OptimizerName(StrEnum):
    RISK = "risk"
    MERT = "mert"
    MIRA = "mira"
    PRO = "pro"


_TUNING = {
    "metric": (Towards, Objective.M2),
    "optimizer": option(OptimizerName, OptimizerName.RISK, "mert learns no sparse weights."),
    "runs": option(int, 1, "Tune this many times, and average the weights.", min=1, metavar="N"),
}
_BUILDING = {
    "features": option(
        str,
        "default",
        "plain, default, all, or names to add and take away, as in +osm,-rules: word-distance,"
        " character-distance, edit-counts, osm, class-lm, tag-lm, spelling, rules, E0, E1, E0C10,"
        " E1C11, E0C11, E0C21; and apart from all, vw, vw-edits, nnjm.",
        metavar="LIST",
    ),
    "folds": option(int, 4, "Tune on N held-out parts of the corpus first.", min=0, metavar="N"),
    "error_rate": option(
        float | None, None, "Raise the folds' word error rate to this, such as 0.15.", metavar="R"
    ),
    "separate_folds": option(bool, False, "Tune on each fold alone, and average."),
    "adapt": option(bool, True, "After the folds, go on to tune on --dev."),
}


def _tuning(metric: Objective, optimizer: OptimizerName, **rest: Any) -> "Tuning":
    from rerank.decoder import Tuning

    return Tuning(metric=make_metric(metric), optimizer=optimizer.value, **rest)


def _settings(
    features: str, folds: int, error_rate: float | None, **rest: Any
) -> "DecoderSettings":
    from rerank.system import DecoderSettings, choose_features

    if not folds and (error_rate is not None or rest["separate_folds"] or not rest["adapt"]):
        raise typer.BadParameter("--error-rate, --separate-folds and --no-adapt need --folds")
    tuning = _tuning(**rest)
    try:
        chosen = choose_features(features)
        return DecoderSettings(features=chosen, folds=folds, error_rate=error_rate, tuning=tuning)
    except InputError as error:
        raise typer.BadParameter(str(error)) from None


tunes = option_group("tuning", _TUNING, _tuning)
builds_decoder = option_group("settings", _BUILDING | _TUNING, _settings)
