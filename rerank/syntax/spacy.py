"""This parser runs a spaCy pipeline."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from rerank.errors import ModelError, needs_extra
from rerank.syntax.parse import Word
from rerank.syntax.parser import Parser

_ENCODERS = frozenset({"tok2vec", "transformer", "curated_transformer"})
_UNIVERSAL_TAGGERS = frozenset({"morphologizer", "attribute_ruler"})
_NOT_LOADED = ["ner", "lemmatizer", "trainable_lemmatizer", "senter"]
# spaCy keeps every word that it sees, so the pipeline is loaded afresh after this many new strings.
_MOST_NEW_STRINGS = 500_000


class SpacyParser(Parser):
    """`model` is an installed package or a directory. Time is linear in a sentence's length."""

    def __init__(self, model: str) -> None:
        with needs_extra("spacy"):
            import spacy

        if not spacy.util.is_package(model):
            path = Path(model).expanduser()
            if not path.is_dir():
                if model.isidentifier():
                    raise ModelError(f"spaCy lacks this model: python -m spacy download {model}")
                raise ModelError(f"{model}: no such directory; give a spaCy model's name or path")
            model = str(path.resolve())
        super().__init__(f"spacy:{model}")
        self._model = model
        self._load()

    def _load(self) -> None:
        import spacy

        try:
            with warnings.catch_warnings(action="ignore"):
                self._nlp = spacy.load(self._model, exclude=_NOT_LOADED)
        except Exception as error:  # A damaged model can raise nearly anything.
            reason = " ".join(str(error).split())
            raise ModelError(f"{self._model}: spaCy cannot load this model: {reason}") from None
        self._most_strings = len(self._nlp.vocab.strings) + _MOST_NEW_STRINGS
        self._kinds = {name: self._nlp.get_pipe_meta(name).factory for name in self._nlp.pipe_names}
        kinds = set(self._kinds.values())
        if "parser" not in kinds or not kinds & {"tagger", "morphologizer"}:
            raise ModelError(
                f"{self._model} lacks a tagger or a parser; use a model such as en_core_web_sm"
            )

    def _parse_batch(self, sentences: list[list[str]]) -> Iterator[Sequence[Word]]:
        for doc in self._run(sentences, _UNIVERSAL_TAGGERS | {"tagger", "parser"}):
            yield [Word(_tag(token), token.pos_, token.head.i, token.dep_) for token in doc]

    def _tag_batch(self, phrases: list[list[str]]) -> Iterator[Iterable[str]]:
        kinds = frozenset({"tagger"}) if "tagger" in self._kinds.values() else _UNIVERSAL_TAGGERS
        return (map(_tag, doc) for doc in self._run(phrases, kinds))

    def _run(self, sentences: list[list[str]], kinds: frozenset[str]) -> Iterable[Any]:
        from spacy.tokens import Doc

        if len(self._nlp.vocab.strings) > self._most_strings:
            self._load()
        docs = [Doc(self._nlp.vocab, words=words) for words in sentences]
        if "parser" in kinds:
            for doc in docs:
                for token in doc[1:]:
                    token.is_sent_start = False
        unused = [name for name, kind in self._kinds.items() if kind not in kinds | _ENCODERS]
        return list(self._nlp.pipe(docs, batch_size=len(docs), disable=unused))


def _tag(token: Any) -> str:
    return str(token.tag_ or token.pos_)
