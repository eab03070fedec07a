"""Metrics by name."""

from collections.abc import Container, Iterable

from rerank.errors import OptionError
from rerank.metrics.metric import Metric
from rerank.registry import METRICS


def make_metrics(names: Iterable[str], **settings: object) -> list[Metric]:
    """Make each metric with the settings that it takes. One that none takes is an error."""
    fields_of = {name: _settings_of(name) for name in names}
    for setting in settings:
        if not any(setting in fields for fields in fields_of.values()):
            users = " or ".join(n for n in METRICS.built_in if setting in _settings_of(n))
            raise OptionError(f"`{setting}` is for `metric` {users}")
    return [
        make_metric(name, **{key: value for key, value in settings.items() if key in fields})
        for name, fields in fields_of.items()
    ]


def make_metric(name: str, **settings: object) -> Metric:
    metric: Metric = METRICS.make(name, **settings)
    if not hasattr(metric, "name"):
        type(metric).name = name
    return metric


def _settings_of(name: str) -> Container[str]:
    return getattr(METRICS.load(name), "__dataclass_fields__", ())
