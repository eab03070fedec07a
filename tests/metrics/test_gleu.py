import pytest

from rerank.metrics import Gleu
from rerank.text import AnnotatedSentence, read_parallel


# Observed from the official script.
@pytest.mark.parametrize(
    ("sentences", "statistics", "smoothed"),
    [
        (
            "he go to the school every day/he goes to the school every day"
            "/he goes to school every day",
            [7, 6, 5, 7, 2, 6, 0, 5, 0, 4],
            33.0316,
        ),
        ("a b c d e/a b c d e/a b x d e", [5, 5, 3, 5, 0, 4, 0, 3, 0, 2], 39.7635),
        ("a b//a b", [0, 2, 0, 0, 0, 0, 0, 0, 0, 0], 36.7879),
    ],
)
def test_official_vectors(sentences, statistics, smoothed):
    source, hypothesis, reference = sentences.split("/")
    gold = AnnotatedSentence.from_references(source, [reference])
    assert Gleu().statistics(gold, [hypothesis]) == [statistics]
    assert Gleu().score([hypothesis], [gold]) == (0, 0)
    assert Gleu().sentence_scores(gold, [hypothesis]) == [pytest.approx(smoothed, abs=1e-4)]


@pytest.mark.shared
@pytest.mark.parametrize(
    ("part", "draw", "expected"),
    [
        ("dev", "python2", (38.2146, 0.9891)),
        ("dev", "python3", (38.1965, 0.9597)),
        ("test", "python2", (40.5430, 0.7643)),
        ("test", "python3", (40.4740, 0.7721)),
    ],
)
def test_jflegs_sources_score_as_officially(data, part, draw, expected):
    references = [data / f"jfleg/{part}.ref{n}" for n in range(4)]
    gold = list(read_parallel(data / f"jfleg/{part}.src", references))
    metric = Gleu(draw=draw)
    assert metric.score((s.source for s in gold), gold) == pytest.approx(expected, abs=1e-4)
    rows = [metric.statistics(s, [s.source])[0] for s in gold]
    summed = metric.summarize(list(map(sum, zip(*rows, strict=True))))
    assert summed.score == pytest.approx(expected[0], abs=expected[1] / 4)
