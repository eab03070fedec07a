"""What the parts that choose from lists are trained with."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from rerank.combine.training.edit_learners import EDIT_LEARNERS
from rerank.combine.training.ranker_learners import RANKER_LEARNERS
from rerank.errors import InputError
from rerank.features import EDIT_FAMILIES, HYPOTHESIS_FAMILIES, FeatureFunction, Resources
from rerank.language.english_words import looks_english
from rerank.lm import NeuralLanguageModel
from rerank.syntax import Parser, find_parser, load_parser
from rerank.text.files.inputs import PathLike, quote

log = logging.getLogger(__name__)

AUTO, NONE = "auto", "none"


@dataclass(frozen=True, kw_only=True)
class Plugins:
    """What a model names but does not hold. For a trained one, they replace what it names."""

    parser: str | None = None
    """As for `load_parser`. In training, also "none", and by default one that is installed."""
    neural: PathLike | None = None
    """The directory of a causal language model from Hugging Face."""
    functions: Mapping[str, FeatureFunction] = field(default_factory=dict)
    l1: str | None = None
    """The writers' first language, for the classifiers of confusable words."""

    def for_training(self, sources: Iterable[str], *, parse: bool = True) -> Resources:
        return Resources(
            parser=self._parser(sources) if parse else None,
            neural=None if self.neural is None else NeuralLanguageModel(self.neural),
            functions=self.functions,
        )

    def _parser(self, sources: Iterable[str]) -> Parser | None:
        if self.parser not in (None, AUTO):
            return None if self.parser == NONE else load_parser(self.parser)
        if not looks_english(" ".join(islice(sources, 1000)).split()):
            log.info("going on with no parser: none is named, and the text is not English")
            return None
        parser = find_parser()
        log.info(
            f"parsing with {parser.name}"
            if parser
            else "going on with no parser: none is installed"
        )
        return parser


@dataclass(frozen=True, kw_only=True)
class SelectionSettings:
    edit_learner: str = "lightgbm"
    """Or "cw"."""
    ranker_learner: str = "svm"
    """Or "lightgbm" or "mert"."""
    without: Sequence[str] = ()
    """Families of features to leave out, of edits and of hypotheses."""
    plugins: Plugins = field(default_factory=Plugins)

    def __post_init__(self) -> None:
        for what, names, known in [
            ("edit classifier", [self.edit_learner], list(EDIT_LEARNERS)),
            ("ranker", [self.ranker_learner], list(RANKER_LEARNERS)),
            ("family of features", self.without, list(EDIT_FAMILIES | HYPOTHESIS_FAMILIES)),
        ]:
            if unknown := [name for name in names if name not in known]:
                raise InputError(
                    f"there is no {what} named {quote(unknown[0])}; there are {', '.join(known)}"
                )

    def resources(self, sources: Iterable[str]) -> Resources:
        return self.plugins.for_training(sources, parse=not {"tags", "heads"} <= {*self.without})
