"""The options that choose metrics and set them up."""

from typing import Annotated, Any

from rerank.cli.options.declaring import Group, choice, flag, option, registered
from rerank.metrics import Metric
from rerank.metrics.naming import make_metrics
from rerank.registry import METRICS

Neural = Annotated[
    str | None,
    flag("Let scribendi use this language model, a folder or a hub name.", metavar="NAME"),
]
_SETTINGS = {
    "beta": option(
        float | None, None, "The weight of recall, not 0.5, or in green 2.", min=0, metavar="B"
    ),
    "max_unchanged": option(int, 2, "The most unchanged words in an m2 edit.", min=0, metavar="N"),
    "ignore_case_and_spacing": option(
        bool, False, "Let m2 ignore changes of case and spacing.", "--ignore-case-and-spacing"
    ),
    "detection": option(bool, False, "Let imeasure and errant score detection.", "--detection"),
    "mixed": option(bool, True, "Let imeasure mix annotators in a sentence.", "--mix/--no-mix"),
    "draw": choice("python2 python3", "Draw gleu's references as its script does in this Python."),
    "spacy_model": option(
        str, "en_core_web_sm", "Let errant parse with this spaCy model.", metavar="NAME"
    ),
    "neural": (Neural, None),
}
_Names = Annotated[
    list[str] | None,
    registered("Use this metric instead of m2. May be repeated.", METRICS, use="score"),
]


def _metrics(metric: _Names = None, **settings: Any) -> list[Metric]:
    changed = {name: value for name, value in settings.items() if value != _SETTINGS[name][1]}
    names = metric or ["m2"]
    if "errant" not in names:
        changed.pop("spacy_model", None)
    if changed.get("beta") == 0.5 and not {"green", "green-char"} & {*names}:
        del changed["beta"]  # It is the default of the other metrics that have a beta.
    return make_metrics(names, **changed)


Metrics = Annotated[list[Metric], Group(_metrics, _SETTINGS)]
