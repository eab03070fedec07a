"""Inputs on which an earlier release went wrong, each with its right result."""

from pathlib import Path

import pytest

CASES = Path(__file__).parent / "model_output"
BUS = "He goes to work by bus."
THREE = "She has two dogs in her house .|He goes to school every day .|"
THREE += "They were happy with the information ."
UNCHANGED = "She have two dog in her house .|He go to school every days .|"
UNCHANGED += "They was happy with the informations ."
WHOLE = "She goes to the market every morning and buys fresh bread for the whole family ."
BEST, SELECT = "convert --to best --source src.txt", "select-edits --source src.txt"
RANK = "rank --source source.txt"


@pytest.mark.parametrize(
    ("case", "command", "expected"),
    [
        ("anthropic-batch", f"{BEST} out.jsonl", THREE),
        ("anthropic-batch", f"{BEST} plain.jsonl", THREE.replace("has two dogs", "have two dog")),
        (
            "chat-comment-as-correction",
            "select-edits in.jsonl --raw",
            "The weather is nice.|He goes home.",
        ),
        ("chat-end-token", f"{RANK} answers.jsonl --raw", f"{BUS}|{BUS}"),
        ("cut-off-output", "rank lists.jsonl", WHOLE),
        ("cut-off-output", "select-edits lists.jsonl", WHOLE),
        ("cut-off-output", "combine a.txt b.txt --source source.txt", WHOLE),
        ("fairseq-gpt2", f"{BEST} interactive.log", "She has two dogs .|Thanks"),
        ("fairseq-wordpiece", f"{BEST} generate.log", THREE.rpartition("|")[2]),
        ("fairseq-wordpiece", f"{BEST} mbart.log", THREE.rpartition("|")[2]),
        ("finish-reasons", f"{SELECT} out.jsonl", UNCHANGED),
        ("long-hypothesis", "rank lists.jsonl", "He goes home .|She likes tea ."),
        ("marian-log-line", f"{RANK} lists.nbest", "He goes home ."),
        ("marian-rescored", f"{RANK} rescored.nbest --score-key Score", "He goes home ."),
        ("markdown-marks", f"{RANK} answers.jsonl --raw", f"{BUS}|{BUS}"),
        ("markdown-marks", f"{RANK} bold.txt --raw", f"{BUS}|{BUS}"),
        (
            "nfkc-drift",
            f"{RANK} system.txt --raw",
            "The room has 20 m² of floor.|他很累\uff0c但是跑得很快。",
        ),
        ("no-break-hyphen", f"{RANK} answers.jsonl --raw", "It is a well-known song."),
        ("no-error-votes-dropped", f"{SELECT} in.jsonl --raw", "The weather is nice."),
        ("onmt-joiner", f"{SELECT} log.txt", THREE.partition("|")[0]),
        ("onmt-shards", "convert log.txt --to best", "a b0|c d0|a b1|c d1"),
        ("preamble-in-text", "combine a.txt b.txt --source source.txt --raw", BUS),
        ("prompt-echo", f"{RANK} echo.jsonl", "He goes to work by bus ."),
        ("prompt-echo", f"{RANK} tagged.txt", "He goes to work by bus ."),
        ("py3112-regex", f"{BEST} out.txt --from text", "She has a dog ."),
        ("refusal-as-output", "combine a.txt b.txt --source source.txt --raw", BUS),
        ("refusal-as-output", "rank lists.jsonl --raw", BUS),
        ("responses-batch", f"{SELECT} out.jsonl", THREE),
        ("responses-batch", f"{SELECT} plain.jsonl", THREE),
        ("samples-taken-as-beam", "select-edits in.jsonl --raw", "He goes home."),
        (
            "structured",
            f"{SELECT} out.jsonl",
            'He says " hello " to the café owner .|I do n\'t know what she wants .|'
            + THREE.rpartition("|")[2],
        ),
        ("t5-unknown-mark", f"{RANK} system.txt", "The Martínez bakery opens at six ."),
        ("think-block", f"{RANK} answers.jsonl --raw", f"{BUS}|{BUS}"),
        ("think-block", "rank lists.jsonl --raw", BUS),
        ("think-closing-tag", f"{SELECT} out.jsonl", THREE),
        ("unk-then-space", f"{RANK} system.txt", "The Martínez bakery opens at six ."),
        ("vllm-offline", f"{SELECT} out.jsonl --samples", THREE),
    ],
)
def test_the_right_result(rerank, monkeypatch, case, command, expected):
    monkeypatch.chdir(CASES / case)
    assert rerank(*command.split()).out.splitlines() == expected.split("|")


@pytest.mark.parametrize(
    ("case", "command", "message"),
    [
        ("cut-off-output", "combine a.txt b.txt --source source.txt", "b.txt: 1 of 1"),
        ("refusal-as-output", "combine a.txt b.txt --source source.txt --raw", "b.txt: 1 of 1"),
        ("fairseq-gpt2", "convert interactive.log --to jsonl", "give --source"),
        ("marian-rescored", f"{RANK} rescored.nbest --score-key Lost", 'no feature "Lost"'),
    ],
)
def test_the_message(rerank, monkeypatch, case, command, message):
    monkeypatch.chdir(CASES / case)
    assert message in rerank(*command.split()).err
