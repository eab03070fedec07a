from typing import Annotated

from rerank.cli.options import common
from rerank.cli.options.declaring import argument, flag, one_of
from rerank.text.files import format_record, write_text


def run(
    judgments: Annotated[
        list[str], argument("Judgments from the ranking page, or Appraise's XML.", "FILE...")
    ],
    method: Annotated[
        str, one_of("expected-wins trueskill", "How to rank. TrueSkill is not for commercial use.")
    ] = "expected-wins",
    resamples: Annotated[
        int | None,
        flag("Resample N times, not 1000, or 40 for trueskill.", min=1, max=100_000, metavar="N"),
    ] = None,
    details: Annotated[
        bool, flag("Also show each pair of systems, and each judge.", "--details")
    ] = False,
    as_json: common.AsJson = False,
    output: common.Output = common.STANDARD,
    seed: common.Seed = 0,
) -> None:
    """It gives ranges of ranks, clusters, and the judges' agreement too.

    Example: rerank judge rank judgments-*.jsonl --details
    """
    from rerank import judge
    from rerank.report import judging

    rankings = judge.read_rankings(*judgments)
    pairs, kappas = judge.count_pairs(rankings), judge.agreement_by_judges(rankings)
    if method == "trueskill":
        standings = judge.standings(pairs, judge.true_skill, samples=resamples or 40, seed=seed)
    else:
        standings = judge.standings(pairs, samples=resamples or 1000, seed=seed)
    counts = judging.judgment_counts(rankings)
    if as_json:
        between = judge.overall_agreement(kappas, within=False)
        within = judge.overall_agreement(kappas, within=True)
        agreement = {
            "kappa_between": between and between.kappa,
            "kappa_within": within and within.kappa,
        }
        systems = [standing._asdict() for standing in standings]
        write_text(output, [format_record({**counts, **agreement, "systems": systems})])
        return
    tables = [judging.standings_table(standings, counts, kappas)]
    if details:
        order = [standing.system for standing in standings]
        tables.append(judging.head_to_head_table(pairs, order))
        tables.append(judging.judges_table(rankings, kappas))
    write_text(output, ["\n".join(table.as_text() for table in tables)])
