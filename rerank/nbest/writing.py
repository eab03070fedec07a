"""Writing n-best lists in any format."""

from collections.abc import Iterable, Iterator

from rerank.nbest.formats.json_lines import format_json
from rerank.nbest.formats.moses import format_moses
from rerank.nbest.lists import NBest
from rerank.text.annotation import annotate
from rerank.text.corpora.writing import format_corpus


def format_lists(lists: Iterable[NBest], to: str) -> Iterator[str]:
    """Format as jsonl or moses, as each list's best, or as a corpus with the best as reference."""
    if to in ("jsonl", "moses"):
        write = format_json if to == "jsonl" else format_moses
        return (write(number, nbest) for number, nbest in enumerate(lists))
    if to == "best":
        return (" ".join(nbest.best.split()) + "\n" for nbest in lists)
    pairs = ((" ".join(nbest.source.split()), nbest) for nbest in lists)
    sentences = (annotate(source, [nbest.best], id=nbest.id) for source, nbest in pairs)
    return format_corpus(sentences, to)
