"""Generators that are given raw text in a prompt, and whose answers need cleaning."""

import copy
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from rerank.errors import OptionError
from rerank.generate import Generator
from rerank.language.detokenizing import detokenize
from rerank.nbest import NBest
from rerank.nbest.cleaning.in_memory import ListCleaner
from rerank.progress import track
from rerank.settings import setting
from rerank.text import retokenize
from rerank.text.files import PathLike, TextFile
from rerank.text.marks import CONTROL_CODE
from rerank.text.sentences import as_sentence

_CODE = re.compile(rf"{CONTROL_CODE.pattern}|[\x7f-\x84\x86-\x9f]")
SLOT = "{source}"
INSTRUCTION = (
    "Correct the grammar and spelling of this text, in its own language. Change as little as"
    f" possible. Answer with the corrected text alone, even if it needs no change.\n\n{SLOT}"
)


@dataclass
class Prompted(Generator):
    """A model that `argument` names. Its `nbest` takes raw text, and gives answers as written."""

    prompt: PathLike | None = setting(
        None,
        "Ask with this file's text, with {source} where the sentence goes.",
        metavar="FILE",
        kind=str,
    )
    sampled: bool | None = setting(None, "Let hf give samples, not a beam.", flag="--samples")
    temperature: float | None = setting(None, "Sample at this temperature.", metavar="T", least=0)
    max_tokens: int | None = setting(
        None,
        "Let the model write N tokens for an answer, reasoning included.",
        metavar="N",
        least=1,
    )
    clean: bool = setting(True, "Remove what hf and chat write around an answer.")

    def __post_init__(self) -> None:
        if not self.argument:
            raise OptionError("`generator` needs a model's name after its colon, as in hf:NAME")
        self._cleaner = ListCleaner(self.argument, sampled=False, chatty=True)
        self._template = None
        if self.prompt is not None:
            text = "\n".join(TextFile(self.prompt).lines()).rstrip("\n")
            gap = "" if text[-1:].isspace() else " " if text.endswith(":") else "\n\n"
            self._template = text if SLOT in text else f"{text}{gap}{SLOT}".lstrip()

    def make_prompt(self, text: str, usual: str = INSTRUCTION) -> str:
        return (self._template or usual).replace(SLOT, text)

    def start(self) -> Self:
        """Return a copy that shares the model, and learns what to clean from its own answers."""
        fresh = copy.copy(self)
        fresh._cleaner = ListCleaner(self.argument, sampled=False, chatty=True)
        return fresh

    def fill(self, batch: Sequence[NBest], k: int) -> list[NBest]:
        """Ask about each source as it was written, if that is known, and else detokenised."""
        sources = [r.written.text if r.written else detokenize(r.source) for r in batch]
        lists = [*map(_without_codes, track(self.nbest(sources, k), "asking", len(sources)))]
        return [*map(_tokenize_answers, batch, self._cleaner.clean(lists) if self.clean else lists)]

    def finish(self) -> None:
        self._cleaner.report()


def _without_codes(answers: NBest) -> NBest:
    """Remove what could drive a terminal, even from answers that are not cleaned."""

    def unless_known(code: re.Match[str]) -> str:
        return code[0] if code[0] in answers.source else ""

    texts = [_CODE.sub(unless_known, text) for text in answers.columns.texts]
    return answers.replace(hypotheses=answers.columns.with_texts(texts))


def _tokenize_answers(record: NBest, answers: NBest) -> NBest:
    texts = [*map(as_sentence, answers.columns.texts)]
    texts = record.written.as_tokens(texts) if record.written else retokenize(record.source, texts)
    return record.replace(hypotheses=answers.columns.with_texts(texts), sampled=answers.sampled)
