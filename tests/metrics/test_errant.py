import re
import subprocess
import sys
from random import Random

import pytest

from rerank.metrics import Errant
from rerank.text import AnnotatedSentence, GoldEdit, format_m2, read_m2, read_sentences


def random_corpus(random, annotators):
    def edits():
        starts = sorted(random.choices(range(3), k=random.randint(0, 3)))
        return tuple(
            GoldEdit(
                start,
                start + random.randint(0, 1),
                (random.choice(["x", ""]),),
                random.choice(["R:A", "R:B", "UNK"]),
            )
            for start in starts
        )

    return [
        AnnotatedSentence(
            "a b c", {a: edits() for a in random.sample(range(3), random.randint(1, annotators))}
        )
        for _ in range(300)
    ]


@pytest.mark.parametrize("detection", [False, True])
def test_m2_files_compare_as_in_the_errant_package(write, detection):
    random = Random(detection)
    system, gold = random_corpus(random, 2), random_corpus(random, 3)
    tally = Errant(detection=detection).tally(by_type=True)
    for sentence, edits in zip(gold, system, strict=True):
        tally.add_edits(sentence, edits)

    files = [
        write(name, "".join(map(format_m2, c))) for name, c in [("hyp", system), ("ref", gold)]
    ]
    program = [sys.executable, "-c", "from errant.commands.compare_m2 import main; main()"]
    flags = ["-hyp", files[0], "-ref", files[1], "-cat", "3", *["-ds"] * detection]
    printed = subprocess.run([*program, *flags], capture_output=True, text=True, check=True).stdout
    rows = re.findall(r"^(R:\w|UNK|) *(\d+)\s+(\d+)\s+(\d+)\s", printed, re.MULTILINE)
    assert {name: tuple(map(int, counts)) for name, *counts in rows} == {
        name: (s.correct, s.proposed - s.correct, s.gold - s.correct)
        for name, s in (tally.by_type() | {"": tally.score()}).items()
    }


def test_plain_text_is_annotated_by_errant(spacy_model):
    edits = (GoldEdit(1, 2, ("goes",), "R:VERB:SVA"), GoldEdit(2, 2, ("to",), "M:PREP"))
    tally = Errant(spacy_model=str(spacy_model)).tally(by_type=True)
    assert tally.add(AnnotatedSentence("He go school .", {0: edits}), "He goes school !") == (
        1,
        2,
        2,
    )
    assert {name: score[3:] for name, score in tally.by_type().items()} == {
        "M:PREP": (0, 0, 1),
        "R:PUNCT": (0, 1, 0),
        "R:VERB:SVA": (1, 1, 1),
    }


@pytest.mark.shared
@pytest.mark.slow
def test_bea_dev_scores_as_officially(data, spacy_model):
    texts = read_sentences(data / "systems/pillars/bea-dev/T5-11B.txt")
    score = Errant(spacy_model=str(spacy_model)).score(
        texts, read_m2(data / "wi+locness/m2/ABCN.dev.gold.bea19.m2")
    )
    assert score[3:] == (3815, 3815 + 2441, 3815 + 3646)
