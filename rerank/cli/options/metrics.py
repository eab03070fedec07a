"""The options that choose metrics and set them up."""

from typing import Annotated, Any

from rerank.cli.options.declaring import choice, option, option_group, registered
from rerank.metrics import Metric
from rerank.metrics.naming import make_metrics
from rerank.registry import METRICS

_SETTINGS = {
    "beta": option(float, 0.5, "The weight of recall in m2 and errant.", min=0, metavar="B"),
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
}
_Names = Annotated[
    list[str] | None,
    registered("Use this metric instead of m2. May be repeated.", METRICS, use="score"),
]


def _metrics(metric: _Names = None, **settings: Any) -> list[Metric]:
    changed = {name: value for name, value in settings.items() if value != _SETTINGS[name][1]}
    if "errant" not in (names := metric or ["m2"]):
        changed.pop("spacy_model", None)
    return make_metrics(names, **changed)


scores = option_group("metrics", _metrics, _SETTINGS)
