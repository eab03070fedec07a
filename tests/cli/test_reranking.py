"""`train edits`, `train ranker`, `rank` and `features`, on lists from elsewhere."""

import json
import sys

import numpy as np
import polars as pl
import pytest
from made_up_lists import made_up_lists
from sklearn.datasets import load_svmlight_file

from rerank.nbest import format_json, read_nbest
from rerank.system import Model
from rerank.text import format_m2, read_corpus


@pytest.fixture
def files(write):
    lists, gold, _ = made_up_lists(0)
    records = [
        {
            "source": n.source,
            "hypotheses": [
                {"text": h.text, "score": -at, "features": {"tm": at}}
                for at, h in enumerate(n.hypotheses)
            ],
        }
        for n in lists
    ]
    return write("lists.jsonl", "".join(json.dumps(r) + "\n" for r in records)), write(
        "gold.m2", "".join(map(format_m2, gold))
    )


@pytest.fixture
def train(rerank, files, tmp_path):
    return lambda part, *options: rerank(
        "train", part, files[0], "--gold", files[1], "-o", tmp_path / "m", *options
    )


@pytest.fixture
def score(rerank, files):
    def score(*command):
        output = rerank(*command, files[0]).out
        return json.loads(rerank("score", "--gold", files[1], "--json", stdin=output).out)["score"]

    return score


@pytest.mark.parametrize(
    ("part", "learner"),
    [
        ("edits", "cw"),
        ("edits", "lightgbm"),
        ("ranker", "svm"),
        ("ranker", "lightgbm"),
        ("ranker", "mert"),
    ],
)
def test_each_learner_is_compared_stored_and_used(train, score, files, tmp_path, part, learner):
    result = train(part, "--learner", learner)
    assert all(f"{name}:" in result.err for name in ("1-best", "mbr", part))
    assert Model(tmp_path / "m").method == part
    commands = {"edits": ("select-edits", "--gold"), "ranker": ("rank", "--gold")}[part]
    assert (
        score(commands[0], "-m", tmp_path / "m") == score(*commands, files[1]) > score("rank") + 20
    )


@pytest.mark.parametrize(("part", "command"), [("edits", "select-edits"), ("ranker", "rank")])
def test_a_part_that_cannot_beat_the_best_leaves_it_alone(
    train, rerank, files, tmp_path, part, command
):
    files[1].write_text(rerank("convert", files[0], "--to", "m2").out)
    assert "default is 1-best" in train(part).err
    assert (
        rerank(command, files[0], "-m", tmp_path / "m").out
        == rerank("convert", files[0], "--to", "best").out
    )


@pytest.mark.parametrize(("part", "command"), [("edits", "select-edits"), ("ranker", "rank")])
def test_lists_that_lack_a_feature_are_refused(train, rerank, files, tmp_path, part, command):
    train(part)
    lacking = files[0].read_text().replace('"tm"', '"other"')
    result = rerank(command, "-m", tmp_path / "m", stdin=lacking)
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert "feature tm" in result.err


@pytest.mark.parametrize(
    ("command", "part"),
    [
        ("select-edits lists.jsonl", "edits"),
        ("rank lists.jsonl", "ranker"),
        ("combine a.txt b.txt --source a.txt", "combiner"),
        ("combine a.txt b.txt --source a.txt --method vote", "combiner"),
        ("report lists.jsonl --gold gold.m2 -o page.html", "edits"),
        ("correct a.txt --generator hf:nowhere/", "edits"),
    ],
)
def test_a_model_that_lacks_the_part_is_refused(
    rerank, files, write, tmp_path, monkeypatch, command, part
):
    monkeypatch.chdir(tmp_path)
    for name in ("a.txt", "b.txt"):
        write(name, "he go\n")
    write("manifest.json", '{"format": 1, "parts": {}}')
    result = rerank(*command.split(), "-m", ".")
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert f"the model has no {part} part; `rerank train {part}`" in result.err


def test_an_installed_parser_is_not_picked_up(train, write, tmp_path, monkeypatch):
    for package in ("spacy", "en_core_web_sm"):
        write(f"{package}.py", "raise AssertionError('imported')")
        monkeypatch.delitem(sys.modules, package, raising=False)
    monkeypatch.syspath_prepend(tmp_path)
    assert train("edits").status == 0
    assert not Model(tmp_path / "m").uses("parser")


@pytest.mark.parametrize(
    ("options", "message"),
    [("--l1 ru", "--l1 is for"), ("--parser spacy --without tags,heads", "leaves out all")],
)
def test_what_training_would_not_use_is_refused(train, tmp_path, options, message):
    result = train("edits", *options.split())
    assert (result.status, message in result.err, (tmp_path / "m").exists()) == (2, True, False)


def test_samples_are_not_cut_and_need_a_model_of_their_own(train, rerank, files, tmp_path):
    source = "he go out and then recieve it"
    listed = json.dumps(
        {"source": source, "outputs": [source] * 3 + ["he goes out and then receive it"] * 9}
    )
    command = ("select-edits", "--samples", "-m", tmp_path / "m")
    train("edits")
    assert "trained on beams" in rerank(*command, stdin=listed).err
    assert train("edits", "--samples").status == 0
    assert rerank(*command, stdin=listed).out == "he goes out and then receive it\n"


def test_an_empty_hypothesis_costs_no_features_and_an_incomplete_one_is_reported(
    train, files, tmp_path
):
    whole = files[0].read_text()
    files[0].write_text(whole.replace("}]}", '}, {"text": ""}]}', 1))
    train("edits")
    assert {"margin", "decoder"} <= set(Model(tmp_path / "m").edit_classifier.families)
    files[0].write_text(whole.replace("}]}", '}, {"text": "he go x"}]}', 1))
    assert all(part in train("edits").err for part in ("such as tm", "scores are left out"))


def test_a_weaker_part_does_not_take_over_as_the_default(train, tmp_path):
    train("edits")
    assert "default is edits" in train("ranker").err
    assert {"edits", "ranker"} <= Model(tmp_path / "m").parts["default"].dev.keys()


def test_a_table_keeps_its_columns_from_batch_to_batch(rerank, files, write, tmp_path):
    quiet = '{"source": "a", "hypotheses": [{"text": "a", "score": 0}]}\n' * 200
    options = ("features", "--of", "edits", "-o", tmp_path / "t.parquet")
    assert rerank(*options, stdin=quiet + files[0].read_text()).status == 0
    assert len(pl.read_parquet(tmp_path / "t.parquet")) == 450
    late = '{"source": "b", "hypotheses": [{"text": "c"}]}\n'
    assert "--without margin" in rerank(*options, stdin=quiet + late).err
    code = write(
        "f.py", "def vary(n):\n    return {n.source: [0]}\ndef fail(n):\n    return 1 / 0\n"
    )
    for name, message in [("vary", "same columns"), ("fail", "fail failed on 'a'")]:
        more = ("--without", "margin", "--feature-function", f"{code}:{name}")
        assert message in rerank(*options, *more, stdin=quiet + late).err


def test_a_model_names_its_parser_and_does_not_run_without_it(
    train, rerank, score, files, spacy_model, tmp_path
):
    parser = f"spacy:{spacy_model}"
    train("edits", "--parser", parser)
    assert {"tags", "heads"} <= set(Model(tmp_path / "m").edit_classifier.families)
    assert score("select-edits", "-m", tmp_path / "m") == 100
    manifest = tmp_path / "m/manifest.json"
    manifest.write_text(manifest.read_text().replace(parser, "spacy:gone"))
    for options in ([], ["--parser", "none"]):
        result = rerank("select-edits", files[0], "-m", tmp_path / "m", *options)
        assert (result.status, "trained with the parser spacy:gone" in result.err) == (1, True)
    assert score("select-edits", "-m", tmp_path / "m", "--parser", parser) == 100


def test_a_feature_function_must_be_given_again(train, rerank, score, files, write, tmp_path):
    code = write("mine.py", "def spelt(n):\n    return ['ceive' in h.text for h in n.hypotheses]\n")
    function = ("--feature-function", f"{code}:spelt")
    train("ranker", *function, "--without", "edit-scores,edits,lexicon,adaptive,agreement")
    assert "--feature-function FILE.py:spelt" in rerank("rank", files[0], "-m", tmp_path / "m").err
    assert score("rank", "-m", tmp_path / "m", *function) > 85
    assert "no function named other" in train("ranker", function[0], f"{code}:other").err


@pytest.mark.parametrize(
    "arguments",
    [
        "rank --method model",
        "rank --method oracle",
        "rank --method mbr --gold x",
        "rank -m x --scale 1",
        "rank --parser spacy",
        "rank --scale nan",
        "rank --gold x --source y",
        "select-edits -m x --gold y",
        "features --without nonsense",
        "features --feature-function mine.py",
    ],
)
def test_options_that_do_not_go_together_are_a_wrong_call(rerank, arguments):
    assert rerank(*arguments.split()).status == 2


@pytest.mark.parametrize("rows", ["hypotheses", "edits"])
def test_the_three_forms_of_the_table_agree(train, rerank, files, tmp_path, rows):
    train("ranker")
    for path in files:
        path.write_text(path.read_text() * 2)  # More than one batch.
    for name in ("t.csv", "t.parquet", "t.svm"):
        options = ("--gold", files[1], "--of", rows, "-m", tmp_path / "m", "-o", tmp_path / name)
        assert rerank("features", files[0], *options).status == 0
    table = pl.read_parquet(tmp_path / "t.parquet")
    numbers = table[:, table.columns.index("label") + 1 :].select(pl.selectors.numeric())
    matrix, labels, queries = load_svmlight_file(
        str(tmp_path / "t.svm"), query_id=True, zero_based=False
    )
    assert len(table) == 300 * (4 if rows == "hypotheses" else 3)
    assert rows == "edits" or {"lexicon:direct-sum", "edit-scores:mean", "decoder:tm"} <= {
        *table.columns
    }
    assert pl.read_csv(tmp_path / "t.csv").select(numbers.columns).equals(numbers)
    assert np.allclose(matrix[:, : numbers.width].toarray(), numbers.to_numpy())
    assert np.allclose(labels, table["label"])
    assert (queries - 1).tolist() == table["id"].to_list()


def test_csv_is_safe_in_a_spreadsheet(rerank):
    listed = json.dumps({"source": "a", "hypotheses": [{"text": "=SUM(1)"}]})
    assert (
        rerank("features", "--no-retokenize", stdin=listed)
        .out.splitlines()[1]
        .startswith("0,'=SUM(1),")
    )


@pytest.mark.parametrize("command", ["rank", "features", "features --of edits --to svmlight"])
def test_lists_with_nothing_to_choose(rerank, command):
    lists = '{"source": "", "hypotheses": []}\n{"source": "a", "hypotheses": [{"text": "a"}]}\n'
    result = rerank(*command.split(), stdin=lists)
    assert result.status == 0
    assert command != "rank" or result.out == "\na\n"


@pytest.mark.shared
@pytest.mark.parametrize(
    ("lists", "m2"),
    [
        ("nbest/t5/conll13-cleaned.5best.jsonl", "nbest/t5/conll13-cleaned.m2"),
        ("moses/outputs/fce-dev.10best.gz", "fce/m2/fce.dev.gold.bea19.m2"),
    ],
)
@pytest.mark.slow
def test_training_on_half_of_a_dev_set_does_the_other_no_harm(
    rerank, data, write, tmp_path, lists, m2
):
    records = rerank(
        "convert", data / lists, "--source", data / m2, "--to", "jsonl", "--retokenize"
    )
    pairs = list(zip(read_nbest(write("all", records.out)), read_corpus(data / m2), strict=True))
    for name, half in [("seen", pairs[: len(pairs) // 2]), ("unseen", pairs[len(pairs) // 2 :])]:
        write(name, "".join(format_json(number, n) for number, (n, _) in enumerate(half)))
        write(f"{name}.m2", "".join(format_m2(sentence) for _, sentence in half))
    options = ("--native", data / "native/tatoeba.txt.xz", "-o", tmp_path / "m")
    rerank("train", "edits", tmp_path / "seen", "--gold", tmp_path / "seen.m2", *options)

    def score(*model):
        output = rerank("select-edits", tmp_path / "unseen", *model).out
        found = rerank("score", "--gold", tmp_path / "unseen.m2", "--json", stdin=output)
        return json.loads(found.out)

    plain, trained = score(), score("-m", tmp_path / "m")
    assert trained["score"] >= plain["score"] - 1  # On so few sentences, a point is chance.
    assert score("-m", tmp_path / "m", "--threshold", 0.6)["precision"] > plain["precision"] + 5


def test_the_oracle_of_edits_goes_by_its_metric(rerank, write):
    """Half of a gold edit is wrong to M2, and a gain to GLEU."""
    source, half = "he have went to the old town", "he has went to the old town"
    lists = write("half.jsonl", json.dumps({"source": source, "hypotheses": [half]}))
    gold = write("half.m2", f"S {source}\nA 1 3|||R|||has gone|||REQUIRED|||-NONE-|||0\n\n")
    command = ["select-edits", lists, "--gold", gold]
    assert rerank(*command).out == rerank(*command, "--metric", "m2").out == f"{source}\n"
    assert rerank(*command, "--metric", "gleu").out == f"{half}\n"
    assert rerank("select-edits", lists, "--metric", "gleu").status == 2
