from typing import Annotated

import typer

from rerank.cli.options import check_standard_input


def m2scorer(
    hypothesis: Annotated[str, typer.Argument(metavar="HYP", help="The system's output.")],
    gold: Annotated[str, typer.Argument(metavar="GOLD", help="The M2 file.")],
    max_unchanged: Annotated[
        int, typer.Option("--max_unchanged_words", min=0, metavar="N", help="Inside one edit.")
    ] = 2,
    beta: Annotated[float, typer.Option(min=0, metavar="B", help="The weight of recall.")] = 0.5,
    ignore: Annotated[
        bool, typer.Option("--ignore_whitespace_casing", help="Drop edits of only these.")
    ] = False,
    verbose: Annotated[
        bool, typer.Option("-v", "--verbose", "--very_verbose", help="Print the counts too.")
    ] = False,
) -> None:
    """The official M2 scorer's flags and output, for scripts that call it.

    Example: rerank m2scorer --beta 0.5 output.txt test.m2
    """
    from rerank.metrics import M2
    from rerank.nbest import ListOptions
    from rerank.nbest.beside_gold import read_beside_gold
    from rerank.text import read_corpus
    from rerank.text.files.inputs import name_of

    check_standard_input([hypothesis, gold])
    metric = M2(beta=beta, max_unchanged=max_unchanged, ignore_case_and_spacing=ignore)
    tally = metric.tally()
    tally.name = name_of(hypothesis)
    sentences = name_of(gold), read_corpus(gold)
    for sentence, text in read_beside_gold(
        [hypothesis], sentences, ListOptions(format="text", retokenize=False)
    ):
        tally.add(sentence, text)
    counts = [tally.score()._asdict()[name] for name in ("correct", "proposed", "gold")]
    for name, count in zip(("CORRECT", "PROPOSED", "GOLD"), counts, strict=True) if verbose else ():
        print(f"{name + ' EDITS':15}: {count}")
    f_score, precision, recall = metric.fractions(counts)
    print(f"Precision   : {precision:.4f}\nRecall      : {recall:.4f}")
    print(f"F_{beta:.1f}       : {f_score:.4f}")
