import codecs
import json
import os
import pty
import subprocess
import sys

import pytest

from rerank.decoder import Decoder
from rerank.language.passages import split_passages
from rerank.text.files.decoding import split_lines

TEXT = (
    "# teh title\r\n\r\n"
    "  She have  a apple\u00a0and \u201cthe the pear\u201d \U0001f600. See https://a.example/teh,\t`becuase`.\r\n"
    "```\r\nbecuase = 1\r\n```\r\n"
    "- i dont know \n\n\n"
    "becuase"
)
CORRECTED = (
    "# the title\r\n\r\n"
    "  She has  an apple\u00a0and \u201cthe pear\u201d \U0001f600. See https://a.example/teh,\t`becuase`.\r\n"
    "```\r\nbecuase = 1\r\n```\r\n"
    "- I don't know \n\n\n"
    "because"
)


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_BE, "utf-16-be")],
)
def test_all_but_the_corrected_spans_comes_back_byte_for_byte(
    rerank, write, tmp_path, mark, encoding
):
    rerank("correct", write("in", mark + TEXT.encode(encoding)), "-o", tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == mark + CORRECTED.encode(encoding)


@pytest.mark.parametrize(
    "text",
    [
        "> This is a long quoted line that is hard wrapped at about the\n> seventy mark.\n",
        "It was cold and the\nclocks were an experi-\nment.\n",
        "So:\n\n    import os\n\n    for i in x:\n        print(i)\n",
        "---\ntitle: teh\n---\n> ```\n> i = teh\n> ``` not yet\n> i = teh\n> ```\n",
        "Use ``a ` teh`` or `teh\nteh` or <code>teh i</code>.\n<pre>\nteh\n</pre>\n",
        "See [this](instalation), [that][instalation].\n\n[instalation]: teh\n",
        'Then <a href="x"\n  class="teh"> has $i = a$, {{ usr }}, {nme}, $usr and (i).\n',
        "Paris\tParis\t3\n",
        "John and I are at a caf\u00e9, 3 ft. away. I suggest that he go.\n",
    ],
)
def test_what_is_correct_or_is_not_prose_stays(rerank, text):
    assert rerank("correct", stdin=text + "\nHe go.\n").out == text + "\nHe goes.\n"


def test_a_contraction_is_one_edit(rerank):
    assert rerank("correct", "I dont.", "--to", "diff").out == "I [-dont-]{+don't+}.\n"


def test_a_legacy_encoding_is_kept(rerank, write, tmp_path):
    call = ["correct", write("in", b"He go to the caf\xe9.\r"), "-o", tmp_path / "out"]
    assert "--encoding" in rerank(*call).err
    rerank(*call, "--encoding", "cp1252")
    assert (tmp_path / "out").read_bytes() == b"He goes to the caf\xe9.\r"


def test_offsets_rebuild_the_corrected_text(rerank, write):
    records = map(
        json.loads, rerank("correct", write("in", TEXT), "--to", "jsonl").out.splitlines()
    )
    text = TEXT
    for record in reversed(list(records)):
        assert TEXT[record["offset"] :].startswith(record["source"])
        for edit in reversed(record["edits"]):
            start, end = record["offset"] + edit["start"], record["offset"] + edit["end"]
            assert text[start:end] == edit["original"]
            assert 0 < edit["confidence"] <= 1
            text = text[:start] + edit["replacement"] + text[end:]
    assert text == CORRECTED


def test_a_doubtful_word_has_alternatives(rerank):
    [edit] = json.loads(rerank("correct", "It is verry.", "--to", "jsonl").out)["edits"]
    assert edit["replacement"] == "very"
    assert 0 < len(edit["alternatives"]) <= 3
    assert all(other["confidence"] < edit["confidence"] for other in edit["alternatives"])


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ('Dr. Li came, e.g. at 3.5 p.m. today. "Go!" he said. so we went', 3),
        ("one line\nanother line\n", 2),
        ("This line is long enough to have been wrapped by an editor in\nthe middle.\n", 1),
        ("Apples, pears etc. are fruit.", 1),
        ("---\n\n42\n", 0),
    ],
)
def test_sentences_are_found(text, sentences):
    passages = list(split_passages(split_lines(text)))
    assert "".join(passage.text for passage in passages) == text
    assert sum(len(passage.sentences) for passage in passages) == sentences


def test_a_sentence_past_the_limit_passes_through(rerank):
    long = "teh " * 2100
    result = rerank("correct", stdin=f"{long}\n\nHe go.\n")
    assert (result.status, result.out) == (0, f"{long}\n\nHe goes.\n")
    assert "2100 tokens" in result.err


def test_a_trained_model_corrects_and_a_missing_file_is_no_sentence(rerank, example_model):
    assert rerank("correct", "He go to school.", "-m", example_model).out == "He goes to school.\n"
    assert rerank("correct", "my essay.txt")[:2] == (1, "")
    assert rerank("correct", stdin="")[:2] == (0, "")


def test_raw_lists_pass_through_a_pipe(rerank):
    lists = rerank("nbest", "--raw", stdin=" He  dont like `teh`.\n").out
    assert len(json.loads(lists)["hypotheses"]) == 10
    assert rerank("select-edits", "--raw", stdin=lists).out == " He  don't like `teh`.\n"


def on_terminal(*arguments, **environment):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    with subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=theirs,
        stderr=theirs,
        env=environment,
    ):
        os.close(theirs)
        with os.fdopen(ours, "rb", 0) as screen:
            shown = b""
            try:
                while chunk := screen.read(4096):
                    shown += chunk
            except OSError:
                pass
    return shown.decode()


def test_a_terminal_gets_a_diff():
    command = ["-m", "rerank", "correct", "He go home."]
    assert "He \x1b[31;9mgo\x1b[0m\x1b[32;4mgoes\x1b[0m home." in on_terminal(*command)
    assert "He [-go-]{+goes+} home." in on_terminal(*command, NO_COLOR="1")


@pytest.mark.parametrize("quiet", [[], ["-q"]])
def test_a_terminal_gets_a_bar_unless_quiet(examples, quiet):
    code = "import rerank.cli.app as b; b._PATIENCE = 0; import rerank.cli as c; c.main()"
    shown = on_terminal(
        "-c", code, *quiet, "score", examples / "systems/a.txt", "--gold", examples / "test.tsv"
    )
    assert ("scoring" in shown, "F0.5" in shown) == (not quiet, True)


def test_info_says_what_a_model_holds(rerank, example_model):
    summary = json.loads(rerank("info", example_model, "--json").out)
    assert summary["parts"].keys() == {"decoder", "edits", "ranker", "default", "passes"}
    files = {
        name: size for part in summary["parts"].values() for name, size in part["files"].items()
    }
    assert files == {
        p.name: p.stat().st_size for p in example_model.iterdir() if p.suffix != ".json"
    }
    assert f"method: {summary['method']}" in rerank("info", example_model).out
    assert rerank("info", "-m", example_model) == rerank("info", example_model)
    assert rerank("info", example_model, "-m", example_model).status == 2


def test_one_word_is_taken_for_a_file_and_the_error_says_what_to_do(rerank):
    assert "to correct one word, pipe it in" in rerank("correct", "becuase").err
    assert rerank("correct", stdin="becuase").out.lower() == "because"


def test_the_process_prints_the_correction_and_nothing_else():
    command = [sys.executable, "-m", "rerank", "-q", "correct", "She have a apple."]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("She has an apple.\n", "")


def test_german_quotes_stay_with_their_sentence():
    [passage] = split_passages(["Er sagte: „Das ist gut.“ Dann ging er.\n"])
    sources = [sentence.source for sentence in passage.sentences]
    assert sources == ['Er sagte : " Das ist gut . "', "Dann ging er ."]


@pytest.mark.parametrize(("mark", "end"), [("", "\n"), ("\ufeff", "\r\n")])
def test_an_m2_file_is_refused_but_prose_about_one_is_not(rerank, write, mark, end):
    m2 = f"S He go .{end}A 1 2|||R|||goes|||REQUIRED|||-NONE-|||0{end}{end}"
    result = rerank("correct", write("gold.m2", (mark + m2).encode()))
    assert (result.status, result.out) == (1, "")
    assert "--to source" in result.err
    for start in ("S is a letter.\n", f"```\n{m2}```\n"):
        result = rerank("correct", write("text", f"{start}\nShe have it.\n".encode()))
        assert result.out.endswith("\nShe has it.\n")


@pytest.mark.parametrize("options", [[], ["--raw"]])
def test_raw_text_goes_through_a_pipe_of_commands(rerank, options):
    lists = rerank("nbest", *options, stdin="She have a apple.\n").out
    assert rerank("select-edits", *options, stdin=lists).out == "She has an apple.\n"


def test_the_beam_reaches_the_decoder(rerank, example_model, monkeypatch):
    beams, nbest = [], Decoder.nbest

    def watched(decoder, *arguments, **options):
        beams.append(options.get("beam"))
        return nbest(decoder, *arguments, **options)

    monkeypatch.setattr(Decoder, "nbest", watched)
    command = ["correct", "He go to school.", "-m", example_model, "--once", "--beam"]
    assert [rerank(*command, beam).out for beam in (0, 5)] == ["He goes to school.\n"] * 2
    assert beams == [0, 5]
    refused = rerank(*command, -1)
    assert refused.status == 2
    assert "--beam must be a whole number from 0 up" in refused.err
