from pathlib import Path
from typing import Annotated

import typer

from rerank import language as languages
from rerank.cli.options import common
from rerank.cli.options.declaring import flag, one_of
from rerank.cli.options.lists import ReadingRaw
from rerank.combine.review.answers import format_answers, read_answers
from rerank.combine.review.questions import draw_questions
from rerank.errors import InputError
from rerank.nbest.reading import read_sources
from rerank.nbest.sampling import first_lists
from rerank.nbest.side_by_side import read_outputs
from rerank.nbest.system_names import distinct
from rerank.text.files import TextFile, write_text


def run(
    reading: ReadingRaw,
    systems: common.SystemFiles,
    source: Annotated[
        str, flag("The source sentences, one a line or as a corpus.", metavar="FILE")
    ],
    questions: Annotated[
        int, flag("The number of repairs to ask about.", min=1, max=10_000, metavar="N")
    ] = 50,
    to: Annotated[
        str | None,
        one_of(
            "html csv", "A page, or a table: by default a table for --judge or an -o of that name."
        ),
    ] = None,
    answers: Annotated[
        Path | None, flag("Keep these earlier answers, and ask other questions.", metavar="FILE")
    ] = None,
    judge: Annotated[
        str | None, flag("Let this LLM answer, at --base-url.", metavar="chat:NAME")
    ] = None,
    base_url: Annotated[
        str | None, flag("Send the questions to this server.", metavar="URL")
    ] = None,
    language: common.Language = None,
    seed: common.Seed = 0,
    output: common.Output = common.STANDARD,
) -> None:
    """\b
    Example: rerank review a.txt b.txt --source source.txt -o review.html
             rerank combine a.txt b.txt --source source.txt --answers answers.csv
    """
    files = common.parse_systems(systems, None, source)
    if len(files) < 2:
        raise typer.BadParameter("give two or more systems")
    chat = None
    if judge or base_url:
        from rerank.generate.chat import Chat

        if not (judge and judge.startswith("chat:")):
            raise typer.BadParameter("expected chat:NAME", param_hint="--judge")
        chat = Chat(judge.removeprefix("chat:"), base_url=base_url)
    earlier = read_answers(answers) if answers else []
    opened, names = [TextFile(f.path) for f in files], distinct([f.name or f.path for f in files])
    rows = read_outputs(opened, names, read_sources(source, reading), reading)
    rules = languages.find_language(language)
    lists = first_lists(row.tokenized(rules) if row.raw else row for row in rows)
    for _ in rows:  # A file that is short or shifted shows at its end.
        pass
    if not (drawn := draw_questions(lists, questions, seed, earlier)):
        raise InputError("the systems dispute no further repair, so there is nothing to ask")
    if chat:
        from rerank.combine.review.chat_judge import answer_by_chat

        drawn = answer_by_chat(chat, drawn, raw=bool(lists[0].written))
    if to == "csv" or (not to and (chat or output.lower().endswith(".csv"))):
        write_text(output, format_answers([*earlier, *drawn]))
    else:
        from rerank.report.review_page import format_review_page

        write_text(output, [format_review_page([*earlier, *drawn])])
