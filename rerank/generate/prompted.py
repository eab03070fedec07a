"""Generators that are given ordinary text in a prompt, and whose answers need cleaning."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

from rerank.errors import OptionError
from rerank.generate.generator import Generator
from rerank.nbest import NBest
from rerank.text.files import PathLike, TextFile

PLACE = "{source}"
INSTRUCTION = (
    "Correct the grammar and spelling of this text, in its own language. Change as little as"
    f" possible. Answer with the corrected text alone, even if it needs no change.\n\n{PLACE}"
)


@dataclass
class Prompted(Generator):
    """`argument` names the model."""

    prompt: PathLike | None = None
    sampled: bool | None = None
    temperature: float | None = None
    base_url: str | None = None
    timeout: float | None = None
    max_tokens: int | None = None

    def __post_init__(self) -> None:
        if not self.argument:
            raise OptionError("`generator` needs a model's name after its colon, as in hf:NAME")
        self._template = None
        if self.prompt is not None:
            text = "\n".join(TextFile(self.prompt).lines()).rstrip("\n")
            joint = "" if text[-1:].isspace() else " " if text.endswith(":") else "\n\n"
            self._template = text if PLACE in text else f"{text}{joint}{PLACE}".lstrip()

    def asking(self, text: str, usual: str = INSTRUCTION) -> str:
        return (self._template or usual).replace(PLACE, text)

    @abstractmethod
    def nbest(self, sources: Iterable[str], k: int) -> Iterable[NBest]:
        """As for any generator, but in ordinary text, and with the answers as they were written."""
