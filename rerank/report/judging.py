"""The results of a human evaluation, as tables."""

from collections.abc import Mapping, Sequence

from rerank.judge.kappa import MIN_COMPARISONS, Agreement, overall_agreement
from rerank.judge.pairs import Comparisons, count_pairs, output_pairs
from rerank.judge.rankings import Ranking
from rerank.judge.standings import Standing
from rerank.report.tables import Table

_MARKS = ((0.01, "***"), (0.05, "** "), (0.1, "*  "))
_Kappas = Mapping[tuple[str, str], Agreement]


def judgment_counts(rankings: Sequence[Ranking]) -> dict[str, int]:
    verdicts = [verdict for ranking in rankings for _, _, verdict in output_pairs(ranking)]
    compared = any(sum(len(output) for output, _ in r.ranks) > 1 for r in rankings)
    pairs = count_pairs(rankings) if compared else None
    return {
        "rankings": len(rankings),
        "pairs": len(verdicts),
        "ties": verdicts.count(0),
        "expanded_pairs": pairs.size if pairs else 0,
        "expanded_ties": int(pairs.ties.sum()) if pairs else 0,
    }


def standings_table(
    standings: Sequence[Standing], counts: Mapping[str, int], kappas: _Kappas
) -> Table:
    rows = [
        [name, f"{score:.3f}", str(best) if best == worst else f"{best}-{worst}", str(cluster)]
        for name, score, best, worst, cluster in standings
    ]
    between, within = (overall_agreement(kappas, within=same) for same in (False, True))
    shown = [f"{mean.kappa:.2f}" if mean else "unknown" for mean in (between, within)]
    sizes = "Rankings: {rankings:,}. Pairs: {expanded_pairs:,}. Ties: {expanded_ties:,}."
    notes = [
        sizes.format_map(counts),
        "Kappa is {} between judges, and {} within them.".format(*shown),
    ]
    return Table(["system", "score", "ranks", "cluster"], rows, notes=notes)


def head_to_head_table(pairs: Comparisons, order: Sequence[str]) -> Table:
    def cell(row: int, column: int) -> str:
        if not (decided := pairs.wins[row, column] + pairs.wins[column, row]):
            return ""
        p_value = pairs.sign_test(row, column)
        mark = next((mark for level, mark in _MARKS if p_value <= level), "   ")
        return f"{pairs.wins[column, row] / decided:.2f}{mark}"

    indices = [pairs.systems.index(name) for name in order]
    rows = [[pairs.systems[row], *(cell(row, column) for column in indices)] for row in indices]
    note = "How often the column beats the row, ties apart. Sign test: * 0.1, ** 0.05, *** 0.01."
    return Table(["", *order], rows, notes=[note])


def judges_table(rankings: Sequence[Ranking], kappas: _Kappas) -> Table:
    def cell(agreement: Agreement | None) -> str:
        if agreement and agreement.comparisons >= MIN_COMPARISONS:
            return f"{agreement.kappa:.2f}"
        return ""

    judges = sorted({ranking.judge for ranking in rankings})
    rows = []
    for number, judge in enumerate(judges, 1):
        counts = judgment_counts([r for r in rankings if r.judge == judge]).values()
        agreements = (cell(kappas.get((judge, other))) for other in judges)
        rows.append([f"{number}. {judge}", *(f"{n:,}" for n in counts), *agreements])
    headings = ["judge", "rankings", "pairs", "ties", "expanded", "ties"]
    note = f"The numbered columns have kappa, where there are {MIN_COMPARISONS} comparisons."
    return Table([*headings, *map(str, range(1, len(judges) + 1))], rows, notes=[note])
