from typing import Annotated

from rerank.cli.options.choices import flag
from rerank.cli.options.common import STANDARD, AsJson, Corpora, Output, check_standard_input
from rerank.text import read_corpus
from rerank.text.files.inputs import name_of
from rerank.text.files.json_lines import format_record
from rerank.text.files.writing import write_text


def run(
    corpora: Corpora,
    top: Annotated[
        int, flag("The number of edits to list for each corpus.", min=0, metavar="N")
    ] = 10,
    as_json: AsJson = False,
    output: Output = STANDARD,
) -> None:
    """Example: rerank corpus stats train.m2 test.m2 --top 30"""
    from rerank.corpus import CorpusStatistics
    from rerank.report import corpus as shown

    check_standard_input(corpora)
    found = {name_of(path): CorpusStatistics.of(read_corpus(path)) for path in corpora}
    if as_json:
        write_text(output, (format_record(shown.as_record(*each, top)) for each in found.items()))
        return
    edits = [shown.frequent_edits_table(*each, top) for each in found.items()]
    tables = [shown.rates_table(found), *(table for table in edits if table.rows)]
    write_text(output, ["\n".join(table.as_text() for table in tables)])
