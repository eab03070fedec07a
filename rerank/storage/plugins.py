"""What a model names but does not hold: a parser, a neural model, and users' functions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from rerank import features, lm, syntax
from rerank.text.files import PathLike

NONE = "none"


@dataclass(frozen=True, kw_only=True)
class Plugins:
    """What a model names but does not hold. For a trained one, they replace what it names."""

    parser: str | None = None
    """The parser, as for `load_parser`. Training uses none unless one is named."""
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

    @property
    def named(self) -> list[str]:
        """Return which of "parser", "neural" and "functions" are given."""
        parser = self.parser not in (None, NONE)
        given = {"parser": parser, "neural": self.neural, "functions": self.functions}
        return [name for name, value in given.items() if value]

    def for_training(self) -> "features.Resources":
        return features.Resources(
            parser=None if self.parser in (None, NONE) else syntax.load_parser(self.parser),
            neural=None if self.neural is None else lm.NeuralLanguageModel(self.neural),
            functions=self.functions,
        )
