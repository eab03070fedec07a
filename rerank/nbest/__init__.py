"""The candidate list, and the formats that hold it."""

from rerank.nbest.formats.json_lines import format_json
from rerank.nbest.formats.moses import format_moses
from rerank.nbest.listing import ListOptions
from rerank.nbest.lists import Hypothesis, NBest
from rerank.nbest.reading import read_nbest

__all__ = ["Hypothesis", "ListOptions", "NBest", "format_json", "format_moses", "read_nbest"]
