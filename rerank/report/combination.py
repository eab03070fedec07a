"""The comparison that training a combiner makes, as a table."""

from rerank.combine import TrainedCombiner
from rerank.metrics import Score
from rerank.registry import CLASSIFIER, VOTE
from rerank.report.tables import Table

_FEW_EDITS = 300


def combination_table(trained: TrainedCombiner) -> Table:
    combiner = trained.combiner
    shown = [key for key in ("precision", "recall") if key in trained.methods[VOTE]._asdict()]

    def cells(score: Score) -> list[str]:
        return [f"{score._asdict()[key]:.2f}" for key in (*shown, "score")]

    rows = [[name, *cells(s), f"{trained.adds[name]:+.2f}"] for name, s in trained.systems.items()]
    rows += [[f"({name})", *cells(score), ""] for name, score in trained.methods.items()]
    votes = f"{combiner.min_votes} of {len(combiner.systems)}"
    notes = [
        "By default, outputs are mapped to the source's tokens, as by `score --retokenize`.",
        "Scores are cross-validated. A system adds what a classifier loses without it.",
        f"Voting won, so the model votes, with {votes}."
        if combiner.method == VOTE
        else f"The model uses {combiner.method}.",
    ]
    if combiner.method == CLASSIFIER:
        notes.append(f"It has {combiner.trust:.0%} of the say, and reliability the rest.")
    if getattr(trained.methods[VOTE], "gold", _FEW_EDITS) < _FEW_EDITS:
        notes.append("There are few gold edits, so these scores are largely chance.")
    best = max(trained.systems, key=lambda name: trained.systems[name].score)
    if trained.systems[best].score > trained.methods[combiner.method].score:
        notes.append(f"{best} alone scores higher than any combination.")
    return Table(["", *shown, trained.metric.label, "adds"], rows, notes=notes)
