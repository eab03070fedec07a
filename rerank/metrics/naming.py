"""Metrics by name."""

from collections.abc import Container, Iterable

from rerank.errors import OptionError
from rerank.metrics.metric import Metric
from rerank.registry import METRICS


def make_metrics(names: Iterable[str], **settings: object) -> list[Metric]:
    """Each with those of the settings that it has. One that none of them has is an error."""
    known = {name: _settings_of(name) for name in names}
    for setting in settings:
        if not any(setting in own for own in known.values()):
            users = " or ".join(n for n in METRICS.built_in if setting in _settings_of(n))
            raise OptionError(f"`{setting}` is for `metric` {users}")
    return [
        make_metric(name, **{key: value for key, value in settings.items() if key in own})
        for name, own in known.items()
    ]


def make_metric(name: str, **settings: object) -> Metric:
    metric: Metric = METRICS.make(name, **settings)
    if not hasattr(metric, "name"):
        type(metric).name = name
    return metric


def _settings_of(name: str) -> Container[str]:
    return getattr(METRICS.load(name), "__dataclass_fields__", ())
