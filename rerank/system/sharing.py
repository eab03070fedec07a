"""Models as other processes get them: by path, each opened once."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from rerank.cluster import PerProcess
from rerank.errors import ModelError
from rerank.neural.loading import is_hub_name
from rerank.system.manifest import StoredPart
from rerank.system.model import Model
from rerank.system.plugins import Plugins


def share_model(model: Model) -> PerProcess[Model]:
    """A worker refuses the model if it has been trained again since."""
    reopen = partial(_reopen, model.path.absolute(), absolute(model.plugins), model.parts)
    return PerProcess(reopen, model)


def absolute(plugins: Plugins) -> Plugins:
    if plugins.neural is None or is_hub_name(plugins.neural):
        return plugins
    return replace(plugins, neural=Path(plugins.neural).absolute())


def _reopen(path: Path, plugins: Plugins, parts: Mapping[str, StoredPart]) -> Model:
    if not path.exists():
        raise ModelError(f"{path}: a worker cannot see this model; put it on a shared file system")
    if (model := Model(path, plugins)).parts != parts:
        raise ModelError(f"{path}: the model changed while it was in use")
    return model
