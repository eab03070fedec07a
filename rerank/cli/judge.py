from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.list_options import reads_lists
from rerank.cli.options import (
    STANDARD,
    Gold,
    Output,
    Seed,
    Systems,
    check_standard_input,
    make_metric,
)

if TYPE_CHECKING:
    from rerank.judge import Ranking
    from rerank.nbest import ListOptions

app = typer.Typer(
    help="Have people rank systems' outputs, and analyse their judgments.\n\n"
    "Example: rerank judge rank judgments.xml",
    no_args_is_help=True,
)

Judgments = Annotated[
    list[str], typer.Argument(metavar="FILE...", help="From the ranking page, or Appraise's XML.")
]


class Method(StrEnum):
    EXPECTED_WINS = "expected-wins"
    TRUESKILL = "trueskill"


class MetricName(StrEnum):
    M2 = "m2"
    IMEASURE = "imeasure"
    GLEU = "gleu"
    BLEU = "bleu"
    METEOR = "meteor"


def _read(paths: list[str]) -> list["Ranking"]:
    from rerank.judge import read_rankings

    check_standard_input(paths)
    return read_rankings(*paths)


@app.command()
@reads_lists()
def sample(
    reading: "ListOptions",
    systems: Systems,
    source: Annotated[str, typer.Option(metavar="FILE", help="The source sentences, or a corpus.")],
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="PAGE.html", help="The page to write.")
    ],
    size: Annotated[
        int, typer.Option(min=1, max=10_000, metavar="N", help="Rankings to ask for.")
    ] = 100,
    shown: Annotated[int, typer.Option(min=2, max=9, metavar="M", help="Outputs in each.")] = 5,
    with_input: Annotated[
        bool, typer.Option("--input/--no-input", help="Rank the source too, as the system INPUT.")
    ] = True,
    seed: Seed = 0,
) -> None:
    """Write a page on which a judge ranks the outputs for a sample of sentences.

    Example: rerank judge sample a.txt b.txt c.txt --source source.txt -o judge.html
    """
    from rerank.cli.system_files import distinct, parse_systems, read_outputs
    from rerank.judge import sample_items
    from rerank.judge.rankings import INPUT
    from rerank.nbest.system_names import name_systems
    from rerank.report.ranking_page import format_ranking_page
    from rerank.text.corpora.sources import Sources
    from rerank.text.files.writing import write_text

    files = parse_systems(systems, None, source)
    rows = list(read_outputs(files, distinct(name_systems(files)), Sources.read(source), reading))
    sources = [row.source or "" for row in rows]
    outputs = [
        {INPUT: text, **row.texts} if with_input else row.texts
        for text, row in zip(sources, rows, strict=True)
    ]
    items = sample_items(outputs, size, shown=shown, seed=seed)
    write_text(output, [format_ranking_page(sources, items)])


@app.command()
def rank(
    judgments: Judgments,
    method: Annotated[
        Method, typer.Option(help="TrueSkill's terms allow only non-commercial use.")
    ] = Method.EXPECTED_WINS,
    resamples: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=100_000,
            metavar="N",
            help="For the bootstrap. Default: 1000, or 40 for trueskill.",
        ),
    ] = None,
    details: Annotated[
        bool, typer.Option("--details", help="Also each pair of systems, and each judge.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    output: Output = STANDARD,
    seed: Seed = 0,
) -> None:
    """Rank the systems by the judgments, with ranges of ranks, clusters, and the judges' agreement.

    Example: rerank judge rank judgments-*.jsonl --details
    """
    from rerank import judge
    from rerank.report import judging
    from rerank.text.files.json_lines import format_record
    from rerank.text.files.writing import write_text

    rankings = _read(judgments)
    pairs, kappas = judge.count_pairs(rankings), judge.agreement_by_judges(rankings)
    if method is Method.TRUESKILL:
        found = judge.standings(pairs, judge.true_skill, samples=resamples or 40, seed=seed)
    else:
        found = judge.standings(pairs, samples=resamples or 1000, seed=seed)
    counts = judging.judgment_counts(rankings)
    if as_json:
        between, within = (judge.overall_agreement(kappas, within=own) for own in (False, True))
        agreement = {
            "kappa_between": between and between.kappa,
            "kappa_within": within and within.kappa,
        }
        write_text(
            output,
            [format_record({**counts, **agreement, "systems": [s._asdict() for s in found]})],
        )
        return
    tables = [judging.standings_table(found, counts, kappas)]
    if details:
        tables.append(judging.head_to_head_table(pairs, [standing.system for standing in found]))
        tables.append(judging.judges_table(rankings, kappas))
    write_text(output, ["\n".join(table.as_text() for table in tables)])


@app.command()
@reads_lists(retokenize=False)
def correlate(
    reading: "ListOptions",
    systems: Systems,
    judgments: Annotated[
        list[str], typer.Option(metavar="FILE", help="As for `judge rank`. May be repeated.")
    ],
    gold: Gold,
    metric: Annotated[
        list[MetricName] | None, typer.Option(help="May be repeated. Default: m2, at five betas.")
    ] = None,
    plot: Annotated[
        str | None, typer.Option(metavar="FILE.svg", help="Plot M2's correlation over beta.")
    ] = None,
    output: Output = STANDARD,
) -> None:
    """Correlate metrics' scores of the systems with their Expected Wins.

    Example: rerank judge correlate a.txt b.txt c.txt --judgments j.jsonl --gold test.m2
    """
    from rerank.cli.system_files import distinct, parse_systems
    from rerank.judge import JudgedSystems
    from rerank.nbest.beside_gold import read_beside_gold
    from rerank.nbest.system_names import name_systems
    from rerank.report import Table
    from rerank.report.plots import line_plot
    from rerank.text import read_corpus
    from rerank.text.files.inputs import name_of
    from rerank.text.files.writing import write_text

    files = parse_systems(systems, None, gold, *judgments)
    paths = [file.path for file in files]
    sentences, *texts = [
        *zip(*read_beside_gold(paths, (name_of(gold), read_corpus(gold)), reading), strict=True)
    ] or [()]
    outputs = dict(zip(distinct(name_systems(files)), texts, strict=False))
    judged = JudgedSystems(_read(judgments), outputs, sentences)
    rows = []
    for name in metric or [MetricName.M2]:
        if name is MetricName.M2:
            found = {f"M2 F{beta:g}": judged.by_beta(beta) for beta in (1, 0.5, 0.25, 0.18, 0.1)}
        else:
            found = {(chosen := make_metric(name)).label: judged.by_metric(chosen)}
        rows += [
            [label, *(f"{v:.3f}".replace("nan", "undefined") for v in pair)]
            for label, pair in found.items()
        ]
    note = f"Over {len(judged.systems)} systems: {', '.join(judged.systems)}."
    if plot:
        betas = [step / 100 for step in range(1, 101)]
        spearman, pearson = zip(*map(judged.by_beta, betas), strict=True)
        lines = {"Spearman": spearman, "Pearson": pearson}
        write_text(plot, [line_plot(betas, lines, "beta", "Correlation of M2 with the judges")])
    write_text(output, [Table(["metric", "Spearman", "Pearson"], rows, notes=[note]).as_text()])
