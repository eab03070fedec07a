import json
import math
from random import Random

import pytest
from random_text import mutated, sentence

from rerank import InputError
from rerank.nbest import Hypothesis, ListOptions, NBest, format_json, format_moses, read_nbest

SOURCES = "he go\nit is fine\n"
EXPECTED = [[("he goes", -1), ("he went", -2.5)], [("it is fine", -0.5), ("it 's fine", -3)]]


def json_lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def each(template):
    return "".join(
        template(n, text, score) for n, found in enumerate(EXPECTED) for text, score in found
    )


def records(shape):
    rows = zip(SOURCES.splitlines(), EXPECTED, strict=True)
    return json_lines(
        *(shape(source, *map(list, zip(*found, strict=True))) for source, found in rows)
    )


@pytest.fixture
def read(write):
    def read(content, sources=SOURCES, **options):
        source = None if sources is None else write("source", sources)
        return list(read_nbest(write("lists", content), source, ListOptions(**options)))

    return read


def scored(lists):
    return [[(h.text, h.score and round(h.score, 6)) for h in nbest.hypotheses] for nbest in lists]


def texts(lists):
    return [[h.text for h in nbest.hypotheses] for nbest in lists]


SCORED = {
    "moses": each(lambda n, t, s: f"{n} ||| {t}  ||| LM0= -2 TM= 1 2e-3 ||| {s}\n"),
    "moses, old": each(lambda n, t, s: f"{n}||| {t}  ||| d: 0 lm: -4 ||| {s}\n"),
    "moses, unnamed": each(lambda n, t, s: f"{n} ||| {t}  ||| -2 1 ||| {s} ||| \n"),
    "moses, more fields": each(
        lambda n, t, s: f"{n} ||| {t} ||| a= 1 ||| {s} ||| 0=0 1-2=1 ||| 0-0 1-1 \n"
    ),
    "moses, escaped": each(
        lambda n, t, s: f"{n} ||| {t.replace(chr(39), '&apos;')} ||| a= 1 ||| {s}\n"
    ),
    "moses, -t": each(
        lambda n, t, s: f"{n} ||| {t.replace(' ', ' |0-0| ', 1)} |1-2| ||| a= 1 ||| {s}\n"
    ),
    "moses, -tt": each(
        lambda n, t, s: f"{n} ||| {t} |0-1,wa=0-0 1-1 ,total=-1, a= 1| ||| a= 1 ||| {s}\n"
    ),
    "moses, factors": each(lambda n, t, s: f"{n} ||| {t.replace(' ', '|X ')}|Y ||| a= 1 ||| {s}\n"),
    "moses, no features": each(lambda n, t, s: f"{n} ||| {t} ||| {s}\n"),
    "marian": each(lambda n, t, s: f"{n} ||| {t} ||| F0=-1.9 ||| {s}\n"),
    "marian, all fields": each(
        lambda n, t, s: f"{n} ||| {t} ||| 0-0 1-1 ||| WordScores= -1 -2 ||| F0= -3 ||| {s}\n"
    ),
    "marian, soft": each(
        lambda n, t, s: f"{n} ||| {t} ||| 0.9,0.1 1e-05,1 ||| F0= -3 WordScores= -1 ||| {s}\n"
    ),
    "fairseq": "2024-01-01 | INFO | loading\n"
    + each(
        lambda n, t, s: (
            f"H-{n}\t{s / math.log(2)}\t{t.replace('oe', 'o@@ e')}\nD-{n}\t0\tx\nP-{n}\t-1\n"
        )
    )
    + "Generate test with beam=2: BLEU4 = 1\n",
    "fairseq, pieces": each(
        lambda n, t, s: f"H-{n}\t{s / math.log(2)}\t▁{t.replace(' ', ' ▁').replace('in', ' in')}\n"
    ),
    "fairseq, ids": each(lambda n, t, s: f"H-{n}\t0\t258 2925\nD-{n}\t{s / math.log(2)}\t{t}\n"),
    "sockeye": records(
        lambda source, ts, ss: {
            "sentence_id": 1 + (source != "he go"),
            "translation": ts[0],
            "translations": ts,
            "scores": [[-ss[0], 7], -ss[1]],
        }
    ),
    "ctranslate2": each(lambda n, t, s: f"{s} ||| {t}\n"),
    "ctranslate2, token scores": each(lambda n, t, s: f"{s} ||| {t} ||| -0.1 -0.2\n"),
    "opennmt": each(lambda n, t, s: f"{t} ||| 0-0 1-1\t{s}\n"),
    "opennmt-py log": "".join(
        f"[2024-01-01 10:00:00,1 INFO] \nSENT {n + 1}: ['x']\nPRED {n + 1}: {found[0][0]}\n"
        f"PRED SCORE: {found[0][1]}\n\nBEST HYP:\n"
        + "".join(f"[{s}] {t.split()}\n" for t, s in found)
        for n, found in enumerate(EXPECTED)
    )
    + "[2024-01-01 10:00:01,1 INFO] PRED SCORE: -9.0000, PRED PPL: 1.31 NB SENTENCES: 2\n",
    "bare arrays": records(
        lambda _, ts, ss: [{"generated_text": t, "score": s} for t, s in zip(ts, ss, strict=True)]
    ),
    "a record for each, no ids": each(
        lambda n, t, s: json_lines(
            {"source": SOURCES.splitlines()[n], "output": t.split(), "score": s}
        )
    ),
    "ours": records(
        lambda src, ts, ss: {
            "source": src,
            "hypotheses": [{"text": t, "score": s} for t, s in zip(ts, ss, strict=True)],
        }
    ),
    "parallel lists": records(lambda src, ts, ss: {"src": src, "candidates": ts, "scores": ss}),
    "pairs": records(lambda src, ts, ss: {"input": src, "nbest": list(zip(ts, ss, strict=True))}),
    "costs, worst first": records(
        lambda _, ts, ss: {
            "beams": [{"generated_text": t, "loss": -s} for t, s in zip(ts, ss, strict=True)][::-1]
        }
    ),
    "a record for each": each(
        lambda n, t, s: json_lines({"id": f"s{n}", "hypothesis": t, "score": s})
    ),
}


@pytest.mark.parametrize("name", SCORED)
def test_every_format_is_recognised_and_gives_the_same_lists(read, name):
    lists = read(SCORED[name])
    assert [nbest.source for nbest in lists] == SOURCES.splitlines()
    assert scored(lists) == EXPECTED
    assert read("\ufeff" + SCORED[name].replace("\n", "\r\n") + "\r\n") == lists


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (each(lambda n, t, s: t + "\n"), {}),
        (records(lambda src, ts, _: ts), {}),
        (records(lambda src, ts, _: {"outputs": [f"<pad> {t}</s><pad>" for t in ts]}), {}),
        (each(lambda n, t, s: t + "\n") + "\n\n", {"per_source": 2}),
        (records(lambda src, ts, _: {"source": [src], "gec_outputs": [[t] for t in ts]}), {}),
        (records(lambda src, ts, _: {"text": src, "predictions": [t.split() for t in ts]}), {}),
        (
            records(lambda src, ts, _: {"q": src, "a": [{"v": t} for t in ts]}),
            {"source_key": "q", "hypotheses_key": "a", "text_key": "v"},
        ),
    ],
)
def test_lists_without_scores(read, content, options):
    lists = read(content, sampled=False, **options)
    assert scored(lists) == [[(t, None) for t, _ in found] for found in EXPECTED]


def test_moses_features_are_named_by_column(read):
    line = "0 ||| a ||| 7 LM0= -2 tm: 1 2 tm: 3 wt_a=b~c= 1 F0=-inf ||| 0\n"
    assert read(line, "a\n")[0].hypotheses[0].features == {
        "feature": 7,
        "LM0": -2,
        "tm[0]": 1,
        "tm[1]": 2,
        "tm[2]": 3,
        "wt_a=b~c": 1,
        "F0": -1e30,
    }


@pytest.mark.parametrize("text", ["a ||| b", "||| 1 ||| 2", "a |||", "", "1 ||| x= 1 ||| 2"])
def test_bars_inside_the_text_are_text(read, text):
    lists = read(f"0 ||| {text} ||| F0= -1 ||| -1\n1 ||| z ||| F0= -1 ||| -1\n", retokenize=False)
    assert texts(lists) == [[text], ["z"]]


def test_fairseq_ids_are_put_in_numeric_order_and_the_source_fills_gaps(read, caplog):
    sources = [f"sentence {n}" for n in range(12)]
    lines = [f"H-{n}\t-1\tSentence {n}\n" for n in (10, 2, 0, *range(3, 10))]
    lists = read("".join(lines), "\n".join(sources))
    assert [nbest.best for nbest in lists] == [
        s if n in (1, 11) else s.title() for n, s in enumerate(sources)
    ]
    assert "2 of 12 sentences have no usable hypothesis" in caplog.text
    assert "the first is sentence 2" in caplog.text


def test_fairseq_gives_its_own_sources_and_unknown_words_are_no_edits(read):
    log = "S-0\tAn@@ na go ho@@ me\nH-0\t-1\t<unk> goes ho@@ me\n"
    assert read(log, None) == [
        NBest("Anna go home", (Hypothesis("Anna goes home", -math.log(2), {}),))
    ]


def test_marks_that_the_source_has_are_just_text(read):
    source = "x@@ &amp; <unk> ▁"
    assert texts(read(f"0 ||| {source} y ||| a= 1 ||| 0\n", source)) == [[source + " y"]]


def test_sockeye_with_one_hypothesis_or_an_empty_input(read):
    content = json_lines(
        {"sentence_id": 1, "translation": "he goes", "score": 0.5},
        {"sentence_id": 2, "translation": "", "score": -math.inf},
    )
    lists = read(content)
    assert scored(lists)[0] == [("he goes", -0.5)]
    assert lists[1].best == "it is fine"


def choice(text, reason="stop", **more):
    return {"message": {"content": text}, "finish_reason": reason, **more}


def test_openai_answers_are_samples_and_bad_ones_are_left_out(read, caplog):
    logprobs = {"content": [{"logprob": -0.25}, {"logprob": -9999.0}]}
    answers = [
        choice("He went to the school."),
        choice("He goes to school.", logprobs=logprobs),
        choice('Here is the corrected sentence:\n\n"He goes to school."\n\nI changed the verb.'),
        choice("**Corrected:** He goes to school."),
        choice("Original: He go to school.\nCorrected: He goes to school."),
        choice("He", "length"),
        choice(None),
        choice("Who wrote this?"),
    ]
    content = json_lines(
        {"choices": answers}, {"choices": [{"text": " It", "finish_reason": "length"}]}
    )
    first, second = read(content, "He go to school .\nIt is fine .\n")
    assert texts([first]) == [["He went to the school .", *["He goes to school ."] * 4]]
    assert (first.sampled, first.best, first.hypotheses[1].score) == (
        True,
        "He goes to school .",
        -100.25,
    )
    assert (second.hypotheses, second.best) == ((), "It is fine .")
    assert "2 of 2 sentences have answers that are null, cut off" in caplog.text


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ('The food was good. (Changed "were" to "was".)', "The food was good ."),
        ("The food were good. → The food was good.", "The food was good ."),
        ("The food were good.\nThe food was good.", "The food was good ."),
        ("1. The food **was** good.", "The food was good ."),
        ("<output>The food was good.</output>", "The food was good ."),
        ('```json\n{"corrected": "The food was good."}\n```', "The food was good ."),
        ("The food were good.\n\nIt is fine as it is.", "The food were good ."),
        ("The sentence is correct.", "The food were good ."),
        ("I'm sorry, but I can't help with that.", None),
    ],
)
def test_the_sentence_is_found_in_a_chat_answer(read, answer, expected):
    content = json_lines({"error": {"message": "rate limit"}}, {"choices": [choice(answer)]})
    assert texts(read(content, "Hello\nThe food were good .\n")) == [
        [],
        [expected] if expected else [],
    ]


def test_cut_off_records_are_left_out(read):
    cut = {"id": 2, "source": "c d", "output": "c", "finish_reason": "length"}
    assert texts(read(json_lines({"id": 0, "source": "a", "output": "b"}, cut), None)) == [
        ["b"],
        [],
    ]


@pytest.mark.parametrize("base", [0, 1])
def test_batch_results_go_by_custom_id_even_if_the_first_is_lost(read, base):
    sources = ["one cat sleep", "two dog barks", "three bird sings", "four fishes swims"]

    def result(number, text):
        response = text and {"status_code": 200, "body": {"choices": [choice(text)]}}
        return {"custom_id": f"gpt4-{number + base}", "response": response, "error": None}

    content = json_lines(result(2, "three birds sing"), result(3, None), result(1, "two dogs bark"))
    assert texts(read(content, "\n".join(sources))) == [
        [],
        ["two dogs bark"],
        ["three birds sing"],
        [],
    ]


@pytest.mark.parametrize(
    ("content", "sources", "message"),
    [
        ("0 ||| a ||| x= 1 ||| 1\n0 ||| b\n", SOURCES, 'line 2: expected "id '),
        ("1 ||| a ||| x= 1 ||| 1\n0 ||| b ||| x= 1 ||| 1\n", SOURCES, "line 2: the id is lower"),
        ("0 ||| a ||| x= 1 ||| 1\n", None, "give --source"),
        (
            "5 ||| a ||| x= 1 ||| 1\n",
            SOURCES,
            "source has 2 sentences, but .*lists has lists for 6",
        ),
        ("0 ||| a ||| x= 1 ||| 1\n" * 10_001, SOURCES, "limit of 10,000 hypotheses"),
        ("S-0\t" + "a " * 2001 + "\nH-0\t-1\ta\n", None, "line 1: the sentence has 2,001"),
        ("S-99999999999\ta\nH-99999999999\t-1\ta\n", None, "the id skips"),
        ("S-0\ta\nH-0\t-1\ta\nS-0\tb\nH-0\t-1\tb\n", None, "two sources have one id"),
        ("H-0\tnot a score\n", SOURCES, "line 1: expected a score"),
        ("a\nb\nc\n", SOURCES, "source has 2 sentences, but .*lists has 3 lines"),
        ('{"source": "it is fine", "hyps": []}\n' * 2, SOURCES, "line 1: the list is for 'it is"),
        ("a\nb\nc\n", None, "give the sources with --source"),
        ("", SOURCES, "source has 2 sentences, but .*lists has 0"),
        ('{"source": "he go", "hyps": []}\n', SOURCES, "source has 2 sentences, but .*lists has 1"),
        ('{"source": "a", "mine": ["b"]}\n', None, "--hypotheses-key"),
        ('{"source": "a", "hyps": [{"mine": "b"}]}\n', None, "--text-key"),
        ('{"source": "a", "hyps": ["b"], "scores": [1, 2]}\n', None, "2 values for 1 hypotheses"),
        ('{"source": "a", "hyps": [{"text": "b", "score": "high"}]}\n', None, "expected a number"),
        (
            json_lines(*({"custom_id": f"s{n}-1", "response": None} for n in (0, 1))),
            SOURCES,
            "custom_ids",
        ),
        ("S a\nA 0 1|||X|||b|||REQUIRED|||-NONE-|||0\n", SOURCES, "seems to be an M2 file"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_what_cannot_be_aligned_is_refused(read, content, sources, message):
    with pytest.raises(InputError, match=message):
        read(content, sources)


@pytest.mark.parametrize("write_list", [format_json, format_moses])
def test_lists_survive_a_round_trip(read, write_list):
    random = Random(0)
    words = [
        "a",
        "b",
        "é",
        "|",
        "|||",
        "a|b",
        "|0-1|",
        "&",
        "&amp;",
        "&#124;",
        "x=",
        "1",
        "<s>",
        "'",
    ]
    lists = []
    for _ in range(500):
        source = sentence(random, ["a", "b", "|||"], shortest=1)
        scores = sorted((random.uniform(-99, 0) for _ in range(random.randint(1, 4))), reverse=True)
        names = ["lm", "tm[0]", "tm[1]", *random.sample(["sparse_a=b", "sparse_é", "s_1"], 1)]
        hypotheses = [
            Hypothesis(
                mutated(random, source, words), score, {n: random.gauss(0, 9) for n in names}
            )
            for score in scores
        ]
        if random.random() < 0.2:
            hypotheses = [Hypothesis(hypothesis.text, None, {}) for hypothesis in hypotheses]
        lists.append(NBest(source, tuple(hypotheses)))
    content = "".join(write_list(number, nbest) for number, nbest in enumerate(lists))
    assert read(content, "".join(nbest.source + "\n" for nbest in lists), retokenize=False) == lists


def test_a_list_that_spans_blocks_stays_one_list(read):
    content = "".join(
        f"{n // 9000} ||| {'word ' * 20}{n} ||| x= 1 ||| {-n}\n" for n in range(18_000)
    )
    assert [len(nbest.hypotheses) for nbest in read(content, clean=False)] == [9000, 9000]


def test_feature_values_are_rounded_as_python_rounds_them(read):
    random = Random(0)
    values = (random.gauss(0, 10 ** random.randint(-3, 9)) for _ in range(5000))
    numbers = [f"{value:.{random.randint(0, 18)}{random.choice('fg')}}" for value in values]
    [nbest] = read(f"0 ||| a ||| x= {' '.join(numbers)} ||| 0\n", "a\n")
    assert list(nbest.hypotheses[0].features.values()) == list(map(float, numbers))
