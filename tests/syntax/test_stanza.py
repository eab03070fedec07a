import json
import os
import shutil
import subprocess
import sys

import pytest

from rerank.errors import ModelError
from rerank.syntax import Parse, load_parser


def test_a_parse(stanza_parser):
    assert stanza_parser.parse(["His dog is happy ."]) == [
        Parse(
            tags=("PRP$", "NN", "VBZ", "JJ", "."),
            heads=(1, 3, 3, 3, 3),
            relations=("nmod:poss", "nsubj", "cop", "root", "punct"),
            noun_heads=(1,),
            verb_heads=(2,),
        )
    ]


def test_auxiliaries_and_compounds_head_no_phrase(stanza_parser):
    [parse] = stanza_parser.parse(["They have opened the car door ."])
    assert (parse.noun_heads, parse.verb_heads) == ((0, 5), (2,))


def test_downloaded_models_are_found_by_their_listing(stanza_directory, tmp_path):
    for part in ("pos", "depparse"):
        (tmp_path / "en" / part).mkdir(parents=True)
        shutil.copy(stanza_directory / f"en/{part}/default.pt", tmp_path / f"en/{part}/tiny.pt")
    package = {"tokenize": "tiny", "pos": "tiny", "lemma": "identity", "depparse": "tiny"}
    listing = {"en": {"packages": {"default": package}}, "english": {"alias": "en"}}
    (tmp_path / "resources.json").write_text(json.dumps(listing))
    [parse] = load_parser(f"stanza:English:{tmp_path}").parse(["His dog is happy ."])
    assert parse.heads == (1, 3, 3, 3, 3)


def test_models_in_the_default_directory_are_found_and_run_quietly(stanza_directory, tmp_path):
    from stanza import __resources_version__

    if sys.platform != "linux":
        pytest.skip("the cache directory is moved by XDG_CACHE_HOME")
    shutil.copytree(stanza_directory, tmp_path / "stanza" / __resources_version__ / "resources")
    code = "from rerank.syntax import *; p = load_parser('stanza');"
    code += "print(p.name, *p.parse(['dog'])[0][1])"
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path)}
    environment.pop("STANZA_RESOURCES_DIR", None)
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == ("stanza:en 0\n", "")


def test_missing_models_give_the_command(stanza_directory, tmp_path):
    for language, directory in [("de", stanza_directory), ("en", tmp_path)]:
        with pytest.raises(ModelError) as caught:
            load_parser(f"stanza:{language}:{directory}")
        assert str(caught.value).endswith(
            f"""python -c 'import stanza; stanza.download("{language}", model_dir="{directory}")'"""
        )


@pytest.mark.parametrize("name", ["resources.json", "en/pos/default.pt", "en/depparse/default.pt"])
def test_a_damaged_file_gives_one_line(stanza_directory, tmp_path, capfd, name):
    directory = shutil.copytree(stanza_directory, tmp_path / "models")
    (directory / name).write_text("junk")
    capfd.readouterr()
    with pytest.raises(ModelError, match=r"\A.*cannot load its models for en.*\Z"):
        load_parser(f"stanza:en:{directory}")
    assert capfd.readouterr().err == ""
