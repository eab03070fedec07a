"""What models and checkers really write, and how people save it."""

import json
from pathlib import Path

import pytest

from rerank import Corrector

CASES = Path(__file__).parent / "model_replies"
WORKS = "My sister works in a small bakery.\n"
LATE = "We were late for the train today.\n"


@pytest.mark.parametrize(
    ("case", "file", "expected"),
    [
        (
            "first-sentence-only",
            "out.txt",
            "My sister works here. She likes bread. It tastes good.\n"
            "The bus was late today. We waited for an hour in the rain. Then we walked home.\n",
        ),
        (
            "inline-edit-marks",
            "replies.jsonl",
            f"{WORKS}{LATE}He buys a ticket every single week.\n",
        ),
        ("languagetool-json-refused", "lt.jsonl", f"{WORKS}It is a nice day.\n"),
        ("pipeline-chat-messages", "out.jsonl", f"{WORKS}We were late today.\n"),
        ("stray-end-mark", "replies.jsonl", WORKS + LATE),
        ("streamed-chunks", "stream.txt", WORKS),
        ("translation-as-correction", "replies.jsonl", None),
    ],
)
def test_a_case(rerank, case, file, expected):
    source = CASES / case / "source.txt"
    result = rerank("select-edits", CASES / case / file, "--source", source)
    assert result.out == (expected or source.read_text())


def test_one_failed_line_of_a_batch_leaves_its_source(rerank):
    folder = CASES / "replies-failed-line"
    result = rerank("rank", folder / "gem-inline.jsonl", "--source", folder / "three.txt")
    assert result.out == "She has a cat .\nHe have a knife .\nIt has a tail .\n"


def cleaned(source, answer):
    return Corrector().select_edits(source, [answer]).text


@pytest.mark.parametrize(
    "answer",
    [
        "She [have -> has] two (dog \u2192 dogs) at home.",
        "She {~~have~>has~~} two {--dog--}{++dogs++} at home.",
        "She have \u2192 has two dog => dogs at home.",
        "She has two dogs at home. (have -> has)",
        "She has two dogs at home.\nhave -> has\ndog -> dogs",
        "She have two dog at home. -> She has two dogs at home.",
        "She has two dogs at home.###",
    ],
)
def test_marks_are_resolved_in_place_and_dropped_as_notes(answer):
    assert cleaned("She have two dog at home.", answer) == "She has two dogs at home."


PARAGRAPH = ["He go home.", "The weather was bad!", "Nobody came to see us.", "We ate fish."]


@pytest.mark.parametrize("kept", [[0], [0, 3], [0, 1, 3], [0, 2, 3], [0, 1, 2]])
def test_the_sentences_that_an_answer_lacks_are_kept(kept):
    whole = ["He goes home.", *PARAGRAPH[1:]]
    assert cleaned(" ".join(PARAGRAPH), " ".join(whole[i] for i in kept)) == " ".join(whole)


def test_so_are_a_first_sentence_and_those_of_chinese():
    assert cleaned("It was late. He go home.", "He goes home.") == "It was late. He goes home."
    rest = "今天天气非常好。我们一起去公园散步。"
    assert cleaned(f"他跑的很快。{rest}", "他跑得很快。") == f"他跑得很快。{rest}"


@pytest.mark.parametrize(
    ("source", "answer"),
    [
        ("I like my school. I like my school. It is big.", "I like my school. It is big."),
        ("I stayed at home. Because it rained.", "I stayed at home because it rained."),
        ("I wonder where is he?", "I wonder where he is."),
        ("i realy wont too bekom a docter", "I really want to become a doctor."),
        ("The sign said x -> y and he go.", "The sign said x -> y and he goes."),
    ],
)
def test_real_corrections_of_those_shapes_stay(source, answer):
    assert cleaned(source, answer) == answer


def test_a_translation_abstains():
    source = "Yo tengo un perro y un gato en mi casa de Madrid."
    assert cleaned(source, "I have a dog and a cat in my house in Madrid.") == source


def events(*records):
    return "".join(f"event: piece\ndata: {json.dumps(record)}\n\n" for record in records)


def openai_stream(id, *texts, reason="stop"):
    def chunk(delta, reason=None):
        choice = {"index": 0, "delta": delta, "finish_reason": reason}
        return {"id": id, "object": "chat.completion.chunk", "choices": [choice]}

    end = [chunk({}, reason), {"id": id, "object": "chat.completion.chunk", "choices": []}]
    return events(*(chunk({"content": text}) for text in texts), *end) + "data: [DONE]\n\n"


def anthropic_stream(_, *texts, reason="end_turn"):
    deltas = ({"type": "text_delta", "text": text} for text in texts)
    return events(
        {"type": "message_start", "message": {"type": "message", "content": []}},
        *({"type": "content_block_delta", "delta": delta} for delta in deltas),
        {"type": "message_delta", "delta": {"stop_reason": reason}},
        {"type": "message_stop"},
    )


def gemini_stream(_, *texts, reason="STOP"):
    candidates = [{"content": {"parts": [{"text": text}]}} for text in texts]
    candidates[-1]["finishReason"] = reason or "MAX_TOKENS"
    return events(*({"candidates": [candidate]} for candidate in candidates))


@pytest.mark.parametrize("stream", [openai_stream, anthropic_stream, gemini_stream])
def test_saved_streams_are_joined_and_one_that_is_cut_abstains(rerank, write, stream):
    saved = stream("a", "He goes", " home.") + stream("b", "We is", " he", reason=None)
    saved = ": keep-alive\n\n" + saved + stream("c", "It was", " late.")
    source = write("source.txt", "He go home.\nWe are here.\nIt were late.\n")
    result = rerank("rank", write("stream", saved), "--source", source)
    assert result.out == "He goes home.\nWe are here.\nIt was late.\n"


def test_languagetools_offsets_count_utf_16_in_a_line_or_a_whole_text(rerank, write):
    text = "It is fine.\n\U0001f600 He go home.\n"
    source = write("source.txt", text)

    def reply(*offsets):
        match = {"length": 2, "replacements": [{"value": "goes"}, {"value": "went"}]}
        context = {"text": "He go home", "offset": 3, "length": 2}
        return json.dumps({"matches": [match | {"offset": n, "context": context} for n in offsets]})

    for saved in (f"{reply()}\n{reply(6)}\n", reply(18)):
        result = rerank(
            "combine", write("lt.json", saved), source, "--source", source, "--min-votes", 1
        )
        assert result.out == text.replace("go ", "goes ")
    assert "does not fit" in rerank("rank", write("lt.json", reply(17)), "--source", source).err
