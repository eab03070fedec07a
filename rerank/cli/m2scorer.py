from typing import Annotated

from rerank.cli.options.declaring import argument, flag
from rerank.metrics import M2
from rerank.nbest import ListOptions
from rerank.nbest.beside_gold import read_beside_gold
from rerank.text import read_corpus
from rerank.text.files import name_of


def run(
    hypothesis: Annotated[str, argument("The system's output, one sentence a line.", "HYP")],
    gold: Annotated[str, argument("The M2 file of gold edits.", "GOLD")],
    max_unchanged: Annotated[
        int,
        flag("The most unchanged words in an edit.", "--max_unchanged_words", min=0, metavar="N"),
    ] = 2,
    beta: Annotated[float, flag("The weight of recall in the F-score.", min=0, metavar="B")] = 0.5,
    ignore: Annotated[
        bool, flag("Ignore edits that only change spacing or case.", "--ignore_whitespace_casing")
    ] = False,
    verbose: Annotated[
        bool, flag("Print the counts of edits too.", "-v", "--verbose", "--very_verbose")
    ] = False,
) -> None:
    """It is for scripts that call that scorer.

    Example: rerank m2scorer --beta 0.5 output.txt test.m2
    """
    metric = M2(beta=beta, max_unchanged=max_unchanged, ignore_case_and_spacing=ignore)
    tally = metric.tally()
    tally.name = name_of(hypothesis)
    sentences = name_of(gold), read_corpus(gold)
    options = ListOptions(format="text", retokenize=False)
    for sentence, text in read_beside_gold([hypothesis], sentences, options).rows:
        tally.add(sentence, text)
    score = tally.score()._asdict()
    counts = [score[name] for name in ("correct", "proposed", "gold")]
    if verbose:
        for name, count in zip(("CORRECT", "PROPOSED", "GOLD"), counts, strict=True):
            print(f"{name + ' EDITS':15}: {count}")
    f_score, precision, recall = metric.fractions(counts)
    print(f"Precision   : {precision:.4f}\nRecall      : {recall:.4f}")
    print(f"F_{beta:.1f}       : {f_score:.4f}")
