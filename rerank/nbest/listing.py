"""What a reader of one format is given, and what it gives."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from rerank.nbest.hypotheses import Hypothesis
from rerank.text.corpora.sources import Sources
from rerank.text.files import Kind, TextFile
from rerank.text.sentences import retokenize

if TYPE_CHECKING:
    from rerank.language import Language

_LARGEST = 1e30


@dataclass(frozen=True, kw_only=True)
class ListOptions:
    """How to read n-best lists. Whatever is None is recognised from the content."""

    format: str | None = None
    """As for `--from`, such as "jsonl", "moses" or "fairseq"."""
    per_source: int | None = None
    """Lines for each source, in the formats that have no ids."""
    source_key: str | None = None
    hypotheses_key: str | None = None
    text_key: str | None = None
    score_key: str | None = None
    sampled: bool | None = None
    """Whether the hypotheses are samples, where the format does not say so."""
    retokenize: bool = True
    """Map each hypothesis back to its source's tokens."""
    raw: bool = False
    """The sources are ordinary text. Lists then stay so, for a pipeline with `raw`."""
    clean: bool | None = None
    """Remove models' debris. By default with `retokenize`, and from chat replies always."""
    source_column: str | None = None
    """Of the file of sources, and of any table of outputs that has it."""
    language: "Language | None" = None
    """If the sources were tokenised by its rules, the hypotheses are too."""

    def in_tokens(self, source: str, texts: Sequence[str]) -> list[str]:
        if self.language is None:
            return retokenize(source, texts)
        from rerank.language.raw_sentence import RawSentence

        return RawSentence.of_tokens(source, self.language).retokenize(texts)


class Listing(NamedTuple):
    """Hypotheses as a file has them. Successive listings with one number are one list."""

    number: int
    """The position of the source, from 0."""
    line: int
    hypotheses: Sequence[Hypothesis]
    source: str | None = None
    sampled: bool = False
    unusable: int = 0
    """Answers that were null, failed or cut off."""
    id: Any = None
    """What the file calls the sentence."""

    @property
    def is_blank(self) -> bool:
        return bool(self.hypotheses) and not (self.source or any(h.text for h in self.hypotheses))


class Text(Enum):
    """What the hypotheses of a format are like."""

    DECODED = auto()
    """From our own decoder, and so with no debris."""
    PLAIN = auto()
    """In our own format, which says whether they are samples."""
    MARKED = auto()
    """Perhaps with subword marks, escapes and <unk>."""
    CHAT = auto()
    """Perhaps with comments around them."""


@dataclass
class Reader(ABC):
    """Parses one file. Pairing lists with their sources, sorting and cleaning are done for it."""

    file: TextFile
    options: ListOptions
    sources: Sources | None
    """To look at only, where a format leaves open whose a list is."""

    text = Text.MARKED
    has_ids = False
    """If so, a sentence may have no list; if not, that is a mismatch of lengths."""
    kinds: ClassVar[tuple[Kind, ...]] = ()
    takes: ClassVar[tuple[str, ...] | None] = None
    """Which of the options that name keys it uses. The others are refused. By default, all."""

    @classmethod
    def recognises(cls, file: TextFile) -> bool:
        """Only built-in formats are asked. A plug-in's files need `--from`."""
        return file.kind in cls.kinds

    @abstractmethod
    def read(self) -> Iterator[Listing]: ...


def finite(number: float) -> float:
    """JSON has no infinities, and arithmetic on them gives NaN."""
    if -_LARGEST <= number <= _LARGEST:
        return number
    return (
        -_LARGEST if number < 0 or (isinstance(number, float) and math.isnan(number)) else _LARGEST
    )
