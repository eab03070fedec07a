"""Sentences that are unlike one another, with their corrections, and files of them."""

import csv
import io
import json

PAIRS = [
    ("My cousin live near the harbour .", "My cousin lives near the harbour ."),
    ("We has two rabbits at home .", "We have two rabbits at home ."),
    ("The film were too long for me .", "The film was too long for me ."),
    ("I bought a umbrella on Monday .", "I bought an umbrella on Monday ."),
    ("Our teacher explain the rule twice .", "Our teacher explained the rule twice ."),
    ("They enjoys swimming in cold lakes .", "They enjoy swimming in cold lakes ."),
]
SOURCES, RIGHT = map(list, zip(*PAIRS, strict=True))


def as_raw(texts):
    return [text.replace(" .", ".") for text in texts]


def as_lines(texts):
    return "".join(f"{text}\n" for text in texts)


def as_csv(*rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


def as_jsonl(*rows):
    """The first row has the keys."""
    return as_lines(json.dumps(dict(zip(rows[0], row, strict=True))) for row in rows[1:])


def as_essays(*rows):
    """The first row is a header, which essays lack."""
    return "".join(f"### essay_id = {id}\n{text}\n\n" for id, text in rows[1:])


def perfect(result):
    assert result.status == 0, result.err
    return json.loads(result.out)["score"] == 100
