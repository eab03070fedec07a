"""What a model names but does not hold: a parser, a neural model, and users' functions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from rerank import features, lm, syntax
from rerank.errors import log
from rerank.text.files import PathLike

AUTO, NONE = "auto", "none"


@dataclass(frozen=True, kw_only=True)
class Plugins:
    """What a model names but does not hold. For a trained one, they replace what it names."""

    parser: str | None = None
    """The parser, as for `load_parser`. Training also takes "none", and by default finds one."""
    neural: PathLike | None = None
    """A causal language model: its folder, or as a string, its name on the Hugging Face hub."""
    functions: Mapping[str, "features.FeatureFunction"] = field(default_factory=dict)
    l1: str | None = None
    """The writers' first language, for the classifiers of confusable words."""

    def absolute(self) -> "Plugins":
        """Return the same plug-ins, for a process that may be in another directory."""
        if self.neural is None:
            return self
        from rerank.neural.loading import is_hub_name

        if is_hub_name(self.neural):
            return self
        return replace(self, neural=Path(self.neural).absolute())

    def for_training(self, sources: Iterable[str], *, parse: bool = True) -> "features.Resources":
        return features.Resources(
            parser=self._parser(sources) if parse else None,
            neural=None if self.neural is None else lm.NeuralLanguageModel(self.neural),
            functions=self.functions,
        )

    def _parser(self, sources: Iterable[str]) -> "syntax.Parser | None":
        if self.parser not in (None, AUTO):
            return None if self.parser == NONE else syntax.load_parser(self.parser)
        from rerank.language.english_words import looks_english

        if not looks_english(" ".join(islice(sources, 1000)).split()):
            log.info("going on with no parser: none is named, and the text is not English")
            return None
        parser = syntax.find_parser()
        no_parser = "going on with no parser, which is optional: none is installed"
        log.info(f"parsing with {parser.name}" if parser else no_parser)
        return parser
