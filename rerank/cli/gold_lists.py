"""N-best lists beside the gold edits of their sources."""

from collections.abc import Iterator
from itertools import tee

from rerank.nbest import ListOptions, NBest
from rerank.nbest.reading import read_lists
from rerank.text import AnnotatedSentence, read_corpus
from rerank.text.corpora.sources import Sources
from rerank.text.files.inputs import TextFile, name_of


def read_with_gold(
    nbest: str, gold: str, reading: ListOptions
) -> Iterator[tuple[NBest, AnnotatedSentence]]:
    sentences, copies = tee(read_corpus(gold))
    sources = Sources(name_of(gold), (sentence.source for sentence in copies))
    # The reader checks the counts, and forgives blank sentences at the end.
    return zip(read_lists(TextFile(nbest), sources, reading), sentences, strict=False)
