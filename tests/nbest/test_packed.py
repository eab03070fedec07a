"""The decoder's lists are held, written and read as columns. Python's `json` is the reference."""

import json
import pickle
from array import array
from random import Random

import pytest

from rerank import Hypothesis, NBest, _native
from rerank.nbest.formats.json_lines import format_json
from rerank.nbest.hypotheses import Packed

TEXTS = ["a b", "", 'say " no "', "a\\b /", "café 他 😀", "tab\there", "\x7f\x01"]
NUMBERS = [0.0, 1.0, -3.0, 0.000001, -0.00005, 12345.678901, 1e15, 1e-9, 0.1 + 0.2, -1e300]


def packed(random):
    names = tuple(random.sample(["lm", "tm[0]", 'q"', "é"], random.randint(1, 4)))
    texts = random.choices(TEXTS, [9, 1, 1, 1, 3, 0.2, 0.2], k=random.randint(1, 4))

    def numbers(count):
        return [
            random.choice(NUMBERS) if random.random() < 0.1 else round(random.gauss(0, 50), 6)
            for _ in range(count)
        ]

    values = array("d", numbers(len(texts) * len(names))).tobytes()
    return Packed(texts, numbers(len(texts)), names, values)


def test_it_behaves_as_its_tuple():
    own = Packed(["a", "b"], [-1.0, -2.0], ("x", "y"), array("d", [1, 2, 3, 4]).tobytes())
    first, second = Hypothesis("a", -1, {"x": 1, "y": 2}), Hypothesis("b", -2, {"x": 3, "y": 4})
    assert (own, own[1], own[:1], len(own)) == ((first, second), second, (first,), 2)
    assert own.among([1, 0]) == (second, first)
    assert pickle.loads(pickle.dumps(own)) == own


def test_columns_are_written_as_objects_are():
    random = Random(0)
    for number in range(500):
        own = packed(random)
        as_objects = format_json(number, NBest("a c", tuple(own)))
        assert format_json(number, NBest("a c", own)) == as_objects


@pytest.mark.parametrize("style", [{"separators": (",", ":"), "ensure_ascii": False}, {}])
def test_a_line_is_read_as_json_reads_it_or_left_alone(style):
    random, reader, read = Random(1), _native.JsonLists(), 0
    for number in range(500):
        own = packed(random)
        record = {"id": number, "source": "a c", "hypotheses": [h._asdict() for h in own]}
        for found in reader.read([json.dumps(record, **style)])[0] or ():
            read += 1
            assert (*found[:2], Packed(*found[2:])) == (number, "a c", own)
    assert read > 50


@pytest.mark.parametrize("number", ["01", "1.", ".5", "-", "+1", "1e", "nan", "0x1", "1 2"])
def test_a_number_that_json_refuses_is_not_read(number):
    line = '{"id":0,"source":"a","hypotheses":[{"text":"b","score":%s,"features":{"lm":1.0}}]}'
    sound, faulty, again = _native.JsonLists().read([line % 1.5, line % number, line % 1.5])
    assert faulty is None
    assert sound == again != []
