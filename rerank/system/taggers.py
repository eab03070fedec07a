"""Getting a tagger: from a treebank, or from a parser's tags of a corpus's corrections."""

import zipfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from rerank.confusion import Tagger, train_tagger
from rerank.confusion.tagging import tagged_by
from rerank.errors import InputError, located, log
from rerank.storage.cache import cache_directory
from rerank.storage.manifest import checksum
from rerank.syntax import Parser
from rerank.text import AnnotatedSentence
from rerank.text.corpora.tag_table import read_tagged
from rerank.text.files import PathLike, name_of, replacing
from rerank.version import __version__

_TAUGHT = 20_000
"""The sentences that a parser tags."""


def find_tagger(
    treebank: PathLike | None, parser: Parser | None, corpus: Iterable[AnnotatedSentence]
) -> Tagger:
    """With neither a treebank nor a parser, one that gives no tags."""
    if treebank is not None:
        tagged = read_tagged(treebank)
        with located(name_of(treebank)):
            return train_tagger(tagged)
    corrections = (text for sentence in corpus for text in sentence.references()[:1] if text)
    return _taught(parser, list(islice(corrections, _TAUGHT))) if parser else Tagger()


def _taught(parser: Parser, sentences: Sequence[str]) -> Tagger:
    path = cache_directory() / f"tagger-{checksum([__version__, parser.name, *sentences])}.npz"
    with (
        suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile),
        path.open("rb") as stream,
        np.load(stream) as arrays,
    ):
        return Tagger(arrays["weights"])
    log.info("teaching a fast tagger with the tags of %s", parser.name)
    with located(parser.name):
        tagger = train_tagger(list(tagged_by(parser, sentences)))
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as out:
            np.savez(out, weights=tagger.weights)
    return tagger
