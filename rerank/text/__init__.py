"""Sentences, edits and annotations, and the files that hold them."""

from rerank.text.annotation import AnnotatedSentence, GoldEdit
from rerank.text.corpora.m2 import format_m2, read_m2
from rerank.text.corpora.reading import read_corpus, read_parallel
from rerank.text.corpora.tag_table import read_tagged
from rerank.text.edits import Edit, apply_edits, extract_edits
from rerank.text.files.inputs import read_sentences
from rerank.text.tokenizer import retokenize

__all__ = [
    "AnnotatedSentence",
    "Edit",
    "GoldEdit",
    "apply_edits",
    "extract_edits",
    "format_m2",
    "read_corpus",
    "read_m2",
    "read_parallel",
    "read_sentences",
    "read_tagged",
    "retokenize",
]
