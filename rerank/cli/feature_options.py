"""The options of the commands that compute features of lists."""

import importlib
import runpy
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from rerank.cli.confusion_options import FirstLanguage
from rerank.cli.option_groups import option, option_group
from rerank.cli.options import as_wrong_call
from rerank.errors import InputError

if TYPE_CHECKING:
    from rerank.features import FeatureFunction
    from rerank.system import Plugins, SelectionSettings


class EditLearner(StrEnum):
    LIGHTGBM = "lightgbm"
    CW = "cw"


class RankerLearner(StrEnum):
    SVM = "svm"
    LIGHTGBM = "lightgbm"
    MERT = "mert"


_PLUGINS = {
    "parser": option(
        str | None,
        None,
        "stanza:LANG, spacy:MODEL or none. Default: the model's, or one that is installed.",
        metavar="NAME",
    ),
    "neural": option(Path | None, None, "A local Hugging Face language model.", metavar="DIR"),
    "feature_function": option(
        list[str] | None,
        None,
        "Your function from a list to a number for each hypothesis, or MODULE:NAME. May be"
        " repeated.",
        metavar="FILE.py:NAME",
    ),
    "l1": (FirstLanguage, None),
}
_WITHOUT = {
    "without": option(
        str, "", "Families of features to leave out, as in lexicon,heads.", metavar="LIST"
    )
}


def _function(place: str) -> tuple[str, "FeatureFunction"]:
    module, _, name = place.rpartition(":")
    if not module or not name.isidentifier():
        raise typer.BadParameter(
            "expected FILE.py:NAME or MODULE:NAME", param_hint="--feature-function"
        )
    try:
        names = (
            runpy.run_path(module)
            if module.endswith(".py")
            else vars(importlib.import_module(module))
        )
    except (ImportError, SyntaxError) as error:
        hint = f"; for the file, write {module}.py:{name}" * Path(f"{module}.py").is_file()
        raise InputError(f"{module}: {error}{hint}") from None
    if not callable(names.get(name)):
        raise InputError(f"{module}: there is no function named {name}")
    return name, names[name]


def _plugins(
    parser: str | None, neural: Path | None, feature_function: list[str] | None, l1: str | None
) -> "Plugins":
    from rerank.system import Plugins

    functions = dict(map(_function, feature_function or []))
    if len(functions) < len(feature_function or []):
        raise typer.BadParameter("two functions have one name", param_hint="--feature-function")
    return Plugins(parser=parser, neural=neural, functions=functions, l1=l1)


def _selection(without: str, **options: Any) -> "SelectionSettings":
    from rerank.system import SelectionSettings

    plugins = _plugins(**{name: options.pop(name) for name in _PLUGINS})
    learners = {name: learner.value for name, learner in options.items()}
    with as_wrong_call("--without"):
        return SelectionSettings(
            without=without.replace(",", " ").split(), plugins=plugins, **learners
        )


def _edits(*flags: str) -> dict[str, Any]:
    return {
        "edit_learner": option(EditLearner, EditLearner.LIGHTGBM, "The edit classifier.", *flags)
    }


def _ranker(*flags: str) -> dict[str, Any]:
    text = "The ranker. mert uses only the list's features and the edits' mean score."
    return {"ranker_learner": option(RankerLearner, RankerLearner.SVM, text, *flags)}


uses_plugins = option_group("plugins", _PLUGINS, _plugins)
computes_features = option_group("selection", _WITHOUT | _PLUGINS, _selection)
trains_edits = option_group("selection", _edits("--learner") | _WITHOUT | _PLUGINS, _selection)
trains_ranker = option_group(
    "selection", _ranker("--learner") | _edits() | _WITHOUT | _PLUGINS, _selection
)
trains_both = option_group("selection", _edits() | _ranker() | _WITHOUT | _PLUGINS, _selection)
