"""This parser runs stanza's models, which are never downloaded here."""

import json
import shlex
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from rerank.batching import batched
from rerank.errors import ModelError, needs_extra
from rerank.syntax.parse import Word
from rerank.syntax.parser import Parser

# The parser takes memory that is quadratic in the length, and time that can be cubic.
_MOST_TOKENS = 100


class StanzaParser(Parser):
    """`directory` is laid out as `stanza.download` leaves it, and is by default stanza's own.

    For a language that its resources.json does not list, the models are LANG/pos/default.pt,
    LANG/depparse/default.pt and optionally LANG/lemma/default.pt. A sentence of over 100 tokens is
    analysed in pieces, whose roots are joined by `parataxis`.
    """

    def __init__(self, language: str, directory: str | None = None) -> None:
        with needs_extra("stanza"):
            import stanza

        root = Path(directory).expanduser().resolve() if directory else _default_directory()
        super().__init__(f"stanza:{language}:{root}" if directory else f"stanza:{language}")
        try:
            listed = json.loads((root / "resources.json").read_bytes())
            folder = root / listed.get(language, {}).get("alias", language)
            if not _has_parser(folder):
                raise FileNotFoundError(folder)
            # The parser takes lemmas as input, so a lemmatiser that it was trained with has to run.
            has_lemmas = language in listed or (folder / "lemma").is_dir()
            with warnings.catch_warnings(action="ignore"):
                self._pipeline = stanza.Pipeline(
                    language,
                    dir=str(root),
                    processors="tokenize,pos,lemma,depparse",
                    tokenize_pretokenized=True,
                    # This would search for the tree again for each extra subject or object.
                    depparse_resolve_head_constraints=False,
                    allow_unknown_language=True,
                    download_method=None,
                    logging_level="CRITICAL",
                    **({} if has_lemmas else {"lemma_use_identity": True}),
                )
        except (FileNotFoundError, NotADirectoryError):
            where = f", model_dir={json.dumps(str(root), ensure_ascii=False)}" if directory else ""
            command = shlex.quote(f'import stanza; stanza.download("{language}"{where})')
            raise ModelError(f"stanza lacks models for {language}: python -c {command}") from None
        except Exception as error:  # A damaged model can raise nearly anything.
            reason = str(error).partition("\n")[0] or type(error).__name__
            raise ModelError(
                f"{root}: stanza cannot load its models for {language}, so get them again: {reason}"
            ) from None

    def _parse_batch(self, sentences: list[list[str]]) -> Iterator[Sequence[Word]]:
        return map(_join_pieces, self._run(sentences, "tokenize,pos,lemma,depparse"))

    def _tag_batch(self, phrases: list[list[str]]) -> Iterator[Iterable[str]]:
        for pieces in self._run(phrases, "tokenize,pos"):
            yield [_tag(word) for piece in pieces for word in piece.words]

    def _run(self, sentences: list[list[str]], processors: str) -> list[list[Any]]:
        """Return the analysed pieces of each sentence."""
        cut = [list(batched(tokens, _MOST_TOKENS)) for tokens in sentences]
        document = self._pipeline([piece for pieces in cut for piece in pieces], processors)
        analysed = iter(document.sentences)
        return [list(islice(analysed, len(pieces))) for pieces in cut]


def _default_directory() -> Path:
    with needs_extra("stanza"):
        from stanza.resources.common import DEFAULT_MODEL_DIR
    return Path(DEFAULT_MODEL_DIR)


def _has_parser(folder: Path) -> bool:
    return all(any(folder.glob(f"{part}/*.pt")) for part in ("pos", "depparse"))


def _join_pieces(pieces: list[Any]) -> list[Word]:
    words: list[Word] = []
    root = None
    for piece in pieces:
        start = len(words)
        for word in piece.words:
            if word.head:
                head, relation = start + word.head - 1, word.deprel
            elif root is None:
                root = len(words)
                head, relation = root, word.deprel
            else:
                head, relation = root, "parataxis"
            words.append(Word(_tag(word), word.upos or "X", head, relation or "dep"))
    return words


def _tag(word: Any) -> str:
    return str(word.xpos or word.upos or "X")
