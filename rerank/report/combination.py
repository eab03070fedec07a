"""The comparison that training a combiner makes, as a table."""

from rerank.combine import TrainedCombiner
from rerank.combine.settings import CLASSIFIER, VOTE
from rerank.metrics import Score
from rerank.report.tables import Table

_FEW_EDITS = 300


def combination_table(found: TrainedCombiner) -> Table:
    combiner = found.combiner
    shown = [key for key in ("precision", "recall") if key in found.methods[VOTE]._asdict()]

    def cells(score: Score) -> list[str]:
        return [f"{score._asdict()[key]:.2f}" for key in (*shown, "score")]

    rows = [[name, *cells(s), f"{found.adds[name]:+.2f}"] for name, s in found.systems.items()]
    rows += [[f"({name})", *cells(score), ""] for name, score in found.methods.items()]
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
    if getattr(found.methods[VOTE], "gold", _FEW_EDITS) < _FEW_EDITS:
        notes.append("There are few gold edits, so these scores are largely chance.")
    best = max(found.systems, key=lambda name: found.systems[name].score)
    if found.systems[best].score > found.methods[combiner.method].score:
        notes.append(f"{best} alone scores higher than any combination.")
    return Table(["", *shown, found.metric.label, "adds"], rows, notes=notes)
