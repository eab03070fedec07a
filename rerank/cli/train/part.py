"""The command of every part that has none of its own, such as a plug-in's."""

import typer

from rerank import system
from rerank.cli.options import common
from rerank.cli.options.corpora import CorpusOptions
from rerank.cli.options.lists import Reading


def run(
    reader: CorpusOptions,
    reading: Reading,
    context: typer.Context,
    gold: common.Gold,
    output: common.ModelOutput,
    nbest: common.Lists = common.STANDARD,
) -> None:
    """The lists must be for sentences that the system was not trained on."""
    reader.follow(output)
    lists = list(reader.lists(nbest, gold, reading))
    sentences = [record.gold for record in lists if record.gold]
    system.train_part(context.info_name or "", lists, sentences, output)
    reader.record(output)
