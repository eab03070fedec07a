from typing import Annotated

from rerank.cli.options import common
from rerank.cli.options.corpora import CorpusOptions
from rerank.cli.options.declaring import flag
from rerank.text.files import format_record, name_of, write_text


def run(
    reader: CorpusOptions,
    corpora: common.Corpora,
    top: Annotated[
        int, flag("The number of edits to list for each corpus.", min=0, metavar="N")
    ] = 10,
    as_json: common.AsJson = False,
    output: common.Output = common.STANDARD,
) -> None:
    """Example: rerank corpus stats train.m2 test.m2 --top 30"""
    from rerank.corpus import CorpusStatistics
    from rerank.report import corpus as report

    statistics = {name_of(path): CorpusStatistics.of(reader.read([path])) for path in corpora}
    if as_json:
        records = (report.as_record(name, counts, top) for name, counts in statistics.items())
        write_text(output, map(format_record, records))
        return
    edits = [report.frequent_edits_table(name, counts, top) for name, counts in statistics.items()]
    tables = [report.rates_table(statistics), *(table for table in edits if table.rows)]
    write_text(output, ["\n".join(table.as_text() for table in tables)])
