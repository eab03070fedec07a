import pytest

from rerank import InputError
from rerank.nbest.system_names import SystemFile, match_systems, name_systems


def files(arguments):
    return [SystemFile.parse(argument) for argument in arguments.split()]


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        ("dev/a.txt dev/b.m2.gz", "a b"),
        ("a.dev.txt b.dev.txt", "a b"),
        ("dev.1 dev.2", "1 2"),
        ("a_dev.txt t5-dev.txt", "a t5"),
        ("dev/7b/out.txt dev/13b/out.txt", "7b 13b"),
        ("runs/a/dev.txt runs/b/dev.txt", "a b"),
        ("gpt-3.5.txt claude-3.5.txt", "gpt-3.5 claude-3.5"),
        ("x=out/1.txt b.txt", "x b"),
    ],
)
def test_systems_are_named_by_what_tells_their_files_apart(arguments, names):
    assert name_systems(files(arguments)) == names.split()


@pytest.mark.parametrize(
    "arguments", ["t/T5.txt t/T5-big.txt", "T5.test.out T5-big/x.txt", "T5=1 test_T5-big.txt"]
)
def test_systems_are_found_in_any_order(arguments):
    assert match_systems(files(arguments), ["T5-big", "T5"]) == ["T5", "T5-big"]


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ("a.txt", "b is missing"),
        ("a.txt b.txt c.txt", "c.txt is none of them"),
        ("a.txt x/a.txt b.txt", "a.txt and x/a.txt could both be a"),
        ("a_b.txt b.txt", "a_b.txt could be a or b"),
    ],
)
def test_a_mismatch_lists_what_is_expected(arguments, problem):
    with pytest.raises(InputError, match=f"the model combines a, b, but {problem};"):
        match_systems(files(arguments), ["a", "b"])
