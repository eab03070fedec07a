"""Scoring raw text."""

from collections.abc import Iterable, Sequence
from typing import Any

from rerank.api.arguments import as_references, checked, several
from rerank.errors import InputError
from rerank.language import find_language
from rerank.language.raw_sentence import RawSentence
from rerank.metrics import M2, Metric, Score
from rerank.pipeline.corrected_text import CorrectedText
from rerank.text.annotation import DELETED
from rerank.text.corpora.checks import ReferenceCheck
from rerank.text.marks import join_pieces, may_have_marks
from rerank.text.order import OrderCheck


def score(
    hypotheses: Iterable[str | CorrectedText],
    sources: Iterable[str],
    references: Iterable[str | Sequence[str]],
    metric: Metric | None = None,
    *,
    language: str | None = None,
) -> Score:
    """Score raw text, by default in M2 F0.5. Each source has one reference, or a list of them.

    The gold edits are found from the references. To score against an annotator's own edits, as
    published figures do, use a metric's `score`.
    """
    if not isinstance(metric, Metric | None):
        raise InputError("expected a metric from rerank.metrics, such as Gleu()")
    gold, texts, rules = [], [], find_language(language)
    inputs = {"hypotheses": hypotheses, "sources": sources, "references": references}
    columns: list[list[Any]] = [list(several(items, what)) for what, items in inputs.items()]
    if len(set(map(len, columns))) > 1:
        raise InputError(
            "there are {} hypotheses, {} sources and {} references".format(*map(len, columns))
        )
    order = OrderCheck("`hypotheses`", "`sources`")
    check = ReferenceCheck("`references`", "sentence")
    for number, (hypothesis, source, corrections) in enumerate(zip(*columns, strict=True), 1):
        source, hypothesis, corrections = (
            checked(source),
            checked(hypothesis),
            as_references(corrections),
        )
        sentence = RawSentence(source, rules)
        check.check(number, source.strip(), [text.strip() for text in corrections])
        gold.append(sentence.annotate(["" if text == DELETED else text for text in corrections]))
        is_marked = may_have_marks(hypothesis)
        texts += sentence.retokenize([join_pieces(hypothesis, source) if is_marked else hypothesis])
        order.check(sentence.source, texts[-1])
    order.finish()
    check.finish()
    return (metric or M2()).score(texts, gold)
