"""The options of the commands that compute features of lists, or learn from them."""

import importlib
import runpy
from pathlib import Path
from typing import Annotated, Any

import typer

from rerank import neural, system
from rerank.cli.options import common
from rerank.cli.options.confusion import FirstLanguage
from rerank.cli.options.corpora import CorpusOptions, Training
from rerank.cli.options.declaring import Group, choice, flag
from rerank.cli.options.lists import Reading
from rerank.errors import InputError
from rerank.nbest.sampling import sample_lists
from rerank.storage import Plugins

Without = Annotated[str, flag("Leave out these families of features.", metavar="LIST")]


def _load_function(place: str) -> tuple[str, Any]:
    module, _, name = place.rpartition(":")
    if not module or not name.isidentifier():
        raise typer.BadParameter(
            "expected FILE.py:NAME or MODULE:NAME", param_hint="--feature-function"
        )
    try:
        if module.endswith(".py"):
            names = runpy.run_path(module)
        else:
            names = vars(importlib.import_module(module))
    except (ImportError, SyntaxError) as error:
        hint = f"; for the file, write {module}.py:{name}" if Path(f"{module}.py").is_file() else ""
        raise InputError(f"{module}: {error}{hint}") from None
    if not callable(names.get(name)):
        raise InputError(f"{module}: there is no function named {name}")
    return name, names[name]


def _plugins(
    parser: Annotated[
        str | None,
        flag("Parse with stanza:LANG or spacy:MODEL, or replace a model's parser.", metavar="NAME"),
    ] = None,
    neural: Annotated[
        str | None,
        flag("Score sentences with this language model, a folder or a hub name.", metavar="NAME"),
    ] = None,
    feature_function: Annotated[
        list[str] | None, flag("Add your own features. May be repeated.", metavar="FILE.py:NAME")
    ] = None,
    l1: FirstLanguage = None,
) -> Plugins:
    functions = dict(map(_load_function, feature_function or []))
    if len(functions) < len(feature_function or []):
        raise typer.BadParameter("two functions have one name", param_hint="--feature-function")
    return Plugins(parser=parser, neural=neural, functions=functions, l1=l1)


WithPlugins = Annotated[Plugins, Group(_plugins)]


def _selection(
    plugins: WithPlugins,
    without: Without = "",
    verifier: common.WithVerifier = None,
    **learners: str,
) -> "system.SelectionSettings":
    with common.as_wrong_call("--without"):
        return system.SelectionSettings(
            without=common.words_of(without), plugins=plugins, verifier=verifier, **learners
        )


def _learning(
    reader: CorpusOptions,
    reading: Reading,
    gold: common.Gold,
    output: common.ModelOutput,
    nbest: common.Lists = common.STANDARD,
    k: Annotated[int | None, flag("Learn from the K best only.", "--k", min=1, metavar="K")] = None,
    most_hypotheses: Annotated[
        int, flag("Learn from at most N hypotheses. A million take 4 GB.", min=10_000, metavar="N")
    ] = 1_000_000,
    native: common.Native = None,
    seed: common.Seed = 0,
    jobs: common.Jobs = None,
) -> Training:
    """Gather the arguments of `train_edits` and `train_ranker`."""
    reader.follow(output)
    lists = (record.top(k) for record in reader.lists(nbest, gold, reading))
    sample = sample_lists(lists, most_hypotheses, seed)
    data = {"lists": sample, "gold": [record.gold for record in sample]}
    return Training(reader, {**data, "path": output, "native": native, "seed": seed, "jobs": jobs})


def _edits(*flags: str) -> dict[str, Any]:
    text = "Classify edits with boosted trees, or with a confidence-weighted linear model."
    return {"edit_learner": choice("lightgbm cw", text, *flags)}


def _ranker(*flags: str) -> dict[str, Any]:
    text = "Rank with an SVM, with LambdaRank, or by MERT over the list's and the edits' scores."
    return {"ranker_learner": choice("svm lightgbm mert", text, *flags)}


def _verifier(
    encoder: Annotated[
        str | None,
        flag("Train a verifier from this encoder, a folder or a hub name.", metavar="NAME"),
    ] = None,
    epochs: Annotated[
        float | None,
        flag("Train it for N epochs, not three or what an hour on two cores allows.", metavar="N"),
    ] = None,
    device: Annotated[
        str | None,
        flag("Train it on this device, such as cpu or cuda:1, not the first GPU.", metavar="D"),
    ] = None,
    synthetic: Annotated[
        int | None,
        flag("Let it first learn from N correct sentences that are given errors.", metavar="N"),
    ] = None,
    student: Annotated[
        int | None,
        flag("Distil it into one of so many layers, and keep that.", metavar="LAYERS"),
    ] = None,
    teacher: Annotated[
        Path | None,
        flag("Let this model's verifier teach the student, and train no other.", metavar="MODEL"),
    ] = None,
) -> "neural.VerifierSettings | None":
    settings = epochs, device, synthetic, student, teacher
    if encoder is None and any(value is not None for value in settings):
        flags = "--epochs, --device, --synthetic, --student and --teacher"
        raise typer.BadParameter(f"{flags} need --encoder")
    return None if encoder is None else neural.VerifierSettings(encoder, *settings)


Learning = Annotated[Training, Group(_learning)]
Features = Annotated["system.SelectionSettings", Group(_selection)]
ForEdits = Annotated["system.SelectionSettings", Group(_selection, _edits("--learner"))]
ForRanker = Annotated[
    "system.SelectionSettings", Group(_selection, _ranker("--learner") | _edits())
]
ForBoth = Annotated["system.SelectionSettings", Group(_selection, _edits() | _ranker())]
VerifierTraining = Annotated["neural.VerifierSettings | None", Group(_verifier)]
