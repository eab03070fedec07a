"""Training the parts that choose from lists, and letting dev data say which to use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rerank.combine import Comparison, EditClassifier, Ranker, RankingData, train_edit_classifier
from rerank.combine.classifier.learners import EDIT_LEARNERS
from rerank.combine.ranker.learners import RANKER_LEARNERS
from rerank.errors import OptionError, check_names, log
from rerank.features import EDIT_FAMILIES, HYPOTHESIS_FAMILIES
from rerank.metrics import Metric
from rerank.registry import BEST, DECODER, DEFAULT, EDITS, RANKER, VERIFIER
from rerank.storage.manifest import StoredPart
from rerank.storage.part import store_part
from rerank.storage.plugins import Plugins
from rerank.storage.update import Update
from rerank.system.decoder import describe_score
from rerank.system.training_lists import TrainingLists
from rerank.text.files import PathLike

_FAMILIES_OF = {"parser": ["tags", "heads"], "neural": ["neural"], "functions": ["own"]}


@dataclass(frozen=True, kw_only=True)
class SelectionSettings:
    edit_learner: str = "lightgbm"
    """The learner of the edit classifier: "lightgbm" or "cw"."""
    ranker_learner: str = "svm"
    """The learner of the ranker: "svm", "lightgbm" or "mert"."""
    without: Sequence[str] = ()
    """The families of features to leave out, of edits and of hypotheses."""
    plugins: Plugins = field(default_factory=Plugins)
    verifier: PathLike | None = None
    """A model whose verifier is to be a family of features. The new model gets a copy."""

    def __post_init__(self) -> None:
        check_names("edit classifier", [self.edit_learner], EDIT_LEARNERS)
        check_names("ranker", [self.ranker_learner], RANKER_LEARNERS)
        check_names("family of features", self.without, EDIT_FAMILIES | HYPOTHESIS_FAMILIES)
        for name in self.plugins.named:
            if {*_FAMILIES_OF[name]} <= {*self.without}:
                raise OptionError(f"`without` leaves out all the features of `{name}`")
        if self.verifier and VERIFIER in self.without:
            raise OptionError("`without` leaves out all the features of `verifier`")


class Selection(NamedTuple):
    comparison: Comparison
    edit_classifier: EditClassifier | None
    ranker: Ranker | None


def train_selection(
    lists: TrainingLists,
    parts: Sequence[str],
    settings: SelectionSettings,
    metric: Metric,
    *,
    seed: int = 0,
    jobs: int | None = None,
) -> Selection:
    """Train the `parts`, which are "edits", "ranker" or both, and compare them with the 1-best."""
    comparison = Comparison(lists.validation, metric, cautious=lists.dev is None)
    classifier = ranker = None
    if EDITS in parts or "edit-scores" not in settings.without:
        log.info("training the edit classifier")
        trained = train_edit_classifier(
            lists.folds,
            lists.dev,
            learner=settings.edit_learner,
            without=settings.without,
            metric=metric,
            seed=seed,
            jobs=jobs,
        )
        if EDITS in parts:
            comparison.add(EDITS, trained.outputs)
            classifier = replace(
                trained.classifier,
                resources=lists.resources,
                beats_best=comparison.beats_best(EDITS),
            )
        lists = lists.with_edit_scores(trained)
    if RANKER in parts:
        log.info("training the ranker")
        data = RankingData(*lists, without=settings.without, metric=metric)
        ranker, outputs = data.train(settings.ranker_learner, seed=seed, jobs=jobs)
        comparison.add(RANKER, outputs)
        ranker = replace(ranker, beats_best=comparison.beats_best(RANKER))
    return Selection(comparison, classifier, ranker)


def store_selection(update: Update, selection: Selection, data: Mapping[str, str]) -> None:
    """Add the parts, print the comparison, and make its winner the model's default."""
    comparison, classifier, ranker = selection
    decoder = update.parts.get(DECODER)
    built_on = {DECODER: decoder.fingerprint} if decoder else {}
    parts = {name: part for name, part in [(EDITS, classifier), (RANKER, ranker)] if part}
    for name, part in parts.items():
        figures = comparison.results[name].score._asdict()
        stored = store_part(update, name, part, data=data, dev=figures, built_on=built_on)
        update.finish(name, stored)
    scores = {name: result.score.score for name, result in comparison.results.items()}
    settings = {"method": comparison.winner, "metric": comparison.metric.signature}
    default = StoredPart(files={}, settings=settings, data=data, dev=scores)
    earlier = update.parts.get(DEFAULT)
    if earlier and _comparable(earlier, default):
        scores = {**earlier.dev, **scores}
        default, earlier = replace(default, dev=scores), replace(earlier, dev=scores)
    if earlier and earlier.settings.get("method") in {EDITS, RANKER} - parts.keys():
        default = _better(earlier, default)
    update.finish(DEFAULT, default)
    for name, (score, p_value) in comparison.results.items():
        test = "" if name == BEST else f", p = {p_value:.3f} against the 1-best"
        log.info("%-7s %s%s", f"{name}:", describe_score(comparison.metric, score), test)
    for name, doubt in comparison.doubts.items():
        log.info("%s is not trusted: %s", name, doubt)
    log.info("the model's default is %s", default.settings["method"])


def _better(earlier: StoredPart, later: StoredPart) -> StoredPart:
    """Return the later of two winners, unless it is only the 1-best or lost on the same data."""
    before, now = (part.dev.get(part.settings["method"], 0.0) for part in (earlier, later))
    lost = _comparable(earlier, later) and before >= now
    return earlier if later.settings["method"] == BEST or lost else later


def _comparable(earlier: StoredPart, later: StoredPart) -> bool:
    return earlier.data == later.data and earlier.settings.get("metric") == later.settings["metric"]
