"""The decoder's lists are held, written and read as columns. Python's `json` is the reference."""

import json
import pickle
from array import array
from copy import deepcopy
from dataclasses import replace
from random import Random

import pytest

from rerank import Hypothesis, NBest, _native
from rerank.nbest.formats.json_lines import format_json
from rerank.nbest.hypotheses import FeatureBlock, Hypotheses

TEXTS = ["a b", "", 'say " no "', "a\\b /", "café 他 😀", "tab\there", "\x7f\x01"]
NUMBERS = [0.0, 1.0, -3.0, 0.000001, -0.00005, 12345.678901, 1e15, 1e-9, 0.1 + 0.2, -1e300]


def as_columns(texts, scores, names, values):
    return Hypotheses(texts, scores, FeatureBlock(names, values))


def random_columns(random):
    names = tuple(random.sample(["lm", "tm[0]", 'q"', "é"], random.randint(1, 4)))
    texts = random.choices(TEXTS, [9, 1, 1, 1, 3, 0.2, 0.2], k=random.randint(1, 4))

    def numbers(count):
        return [
            random.choice(NUMBERS) if random.random() < 0.1 else round(random.gauss(0, 50), 6)
            for _ in range(count)
        ]

    values = array("d", numbers(len(texts) * len(names))).tobytes()
    return as_columns(texts, numbers(len(texts)), names, values)


def test_a_records_hypotheses_are_a_true_tuple():
    own = as_columns(["a", "b"], [-1.0, -2.0], ("x", "y"), array("d", [1, 2, 3, 4]).tobytes())
    first, second = Hypothesis("a", -1, {"x": 1, "y": 2}), Hypothesis("b", -2, {"x": 3, "y": 4})
    record = NBest("c", own)
    assert (type(record.hypotheses), record.hypotheses) == (tuple, (first, second))
    assert record.among([1, 0]).hypotheses == (second, first)
    assert record.replace(source="d") == NBest("d", [first, second]) == replace(record, source="d")
    assert pickle.loads(pickle.dumps(record)) == record


def outcome(operation, *arguments):
    try:
        return operation(*arguments)
    except (IndexError, ValueError, TypeError) as error:
        return type(error)


def random_rows(random):
    return tuple(
        Hypothesis(
            random.choice("abc"),
            random.choice([None, 0.0, -1.5]),
            random.choice([{}, {"lm": -1.0}, {"lm": 0.0, "tm": 2.0}]),
        )
        for _ in range(random.randint(0, 5))
    )


OPERATIONS = {
    "len": lambda rows, _: (len(rows), bool(rows)),
    "iterate": lambda rows, _: ([*rows], [*reversed(rows)]),
    "index": lambda rows, random: rows[random.randint(-7, 7)],
    "slice": lambda rows, random: [*rows[slice(*random.choices([None, *range(-6, 7)], k=3))]],
    "wrong index": lambda rows, _: rows["0"],
    "contains": lambda rows, random: [row in rows for row in (*rows, *random_rows(random))],
    "count": lambda rows, random: [rows.count(row) for row in (*rows, *random_rows(random))],
    "find": lambda rows, random: [rows.index(row, random.randint(-2, 2)) for row in rows],
    "copy": lambda rows, _: ([*pickle.loads(pickle.dumps(rows))], [*deepcopy(rows)]),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_it_acts_as_a_tuple_does(name):
    random, operation = Random(0), OPERATIONS[name]
    for seed in range(300):
        block, rows = random_columns(random), random_rows(random)
        for columns, real in [(block, tuple(block)), (Hypotheses.of(rows), rows)]:
            expected = outcome(operation, real, Random(seed))
            assert outcome(operation, columns, Random(seed)) == expected


def test_columns_are_written_as_objects_are():
    random = Random(0)
    for number in range(500):
        own = random_columns(random)
        as_objects = format_json(number, NBest("a c", tuple(own)))
        assert format_json(number, NBest("a c", own)) == as_objects


@pytest.mark.parametrize("style", [{"separators": (",", ":"), "ensure_ascii": False}, {}])
def test_a_line_is_read_as_json_reads_it_or_left_alone(style):
    random, reader, read = Random(1), _native.JsonLists(), 0
    for number in range(500):
        own = random_columns(random)
        record = {"id": number, "source": "a c", "hypotheses": [h._asdict() for h in own]}
        for found in reader.read([json.dumps(record, **style)])[0] or ():
            read += 1
            assert (*found[:2], [*as_columns(*found[2:])]) == (number, "a c", [*own])
    assert read > 50


@pytest.mark.parametrize("number", ["01", "1.", ".5", "-", "+1", "1e", "nan", "0x1", "1 2"])
def test_a_number_that_json_refuses_is_not_read(number):
    line = '{"id":0,"source":"a","hypotheses":[{"text":"b","score":%s,"features":{"lm":1.0}}]}'
    sound, faulty, again = _native.JsonLists().read([line % 1.5, line % number, line % 1.5])
    assert faulty is None
    assert sound == again != []
