import pytest

from rerank.combine import GoldLists
from rerank.combine.training.comparison import Comparison
from rerank.metrics import M2
from rerank.nbest import Hypothesis, NBest
from rerank.text import AnnotatedSentence

VARIED = [f"word{n}" for n in range(40)]


def compare(words, *, cautious=True):
    """Each word is an error that the lists' best misses, and the method deletes."""
    sources = [f"she go to {word} town" for word in words]
    lists = [NBest(source, (Hypothesis(source.replace("go", "goes")),)) for source in sources]
    gold = [AnnotatedSentence.from_references(s, ["she goes to town"]) for s in sources]
    comparison = Comparison(GoldLists(lists, gold), M2(), cautious=cautious)
    comparison.add("method", ["she goes to town"] * len(words))
    return comparison


@pytest.mark.parametrize(
    ("words", "winner"),
    [
        (VARIED, "method"),
        (["the"] * 40, "1-best"),
        (["the"] * 20 + ["a", "an"] * 10, "1-best"),
        (["the"] * 20 + VARIED, "method"),
    ],
)
def test_a_gain_from_a_few_repeated_edits_is_not_trusted(words, winner):
    assert compare(words).winner == winner
    assert compare(words, cautious=False).winner == "method"


def test_the_doubt_names_the_edit():
    doubt = compare(["the"] * 30 + ["a"] * 10).doubts["method"]
    assert "75%" in doubt
    assert "the" in doubt.partition(" to ")[0]
