import bz2
import gzip
import json
import re

import pytest
from made_up_wiki import dump, page

from rerank.corpus.wiked import edited_sentences, suspicions
from rerank.corpus.wikitext import sentences_of, split_blocks
from rerank.text import read_corpus

WRONG, RIGHT = "There is also two games based on it.", "There are also two games based on it."
JUNK = "There is also two silly games based on it."
PAIR = "There [-is-] {+are+} also two games based on it ."


@pytest.fixture
def mine(rerank, write):
    return lambda text, *options: rerank("corpus", "mine", write("dump.xml", text), *options)


def test_a_pair_comes_with_its_metadata(mine):
    head, line = mine(
        dump(page(f"First one. {WRONG}", (f"First one. {RIGHT}", "typo")))
    ).out.splitlines()
    assert line == PAIR
    assert json.loads(head.removeprefix("###")) == {
        "page": "1",
        "title": "Film",
        "revision": "11",
        "timestamp": "2010-01-11",
        "comment": "typo",
        "suspect": [],
    }


@pytest.mark.parametrize(
    ("history", "lines"),
    [
        ([WRONG, JUNK, WRONG, RIGHT], [PAIR]),
        ([WRONG, JUNK, JUNK + " No.", WRONG, RIGHT], [PAIR]),
        ([WRONG, JUNK, (RIGHT, "rv vandalism")], []),
        ([WRONG, (RIGHT, "/* Vandalism */ grammar")], [PAIR]),
        ([WRONG, RIGHT, RIGHT], [PAIR]),
        ([WRONG, RIGHT, *(RIGHT + "\n{{a}}" * n for n in range(1, 18))], [PAIR]),
    ],
)
def test_reverts_and_what_they_undo_are_skipped(mine, history, lines):
    assert mine(dump(page(*history))).out.splitlines()[1::2] == lines


def test_no_pair_crosses_pages_or_goes_back_in_time(mine):
    assert mine(dump(page(WRONG), page(RIGHT, number=2))).out == ""
    assert mine(dump(page(WRONG, RIGHT).replace("2010-01-11", "2009-01-11"))).out == ""
    orphan = page(WRONG, RIGHT).replace("<id>11</id>", "<id>11</id><parentid>3</parentid>")
    assert mine(dump(orphan)).out == ""


def test_markup_is_stripped_even_across_lines():
    text = (
        "{{Infobox\n| a = {{b}}\n}}\n== Plot ==\n'''Ann''' met [[Bob Smith|Bob]]<ref>A\nnote.</ref>"
        " &amp; [[cat]]s.<!-- x\n--> She left.\n[[File:a.png|thumb|A [[b]].]]\n{|\n| cell\n|}\n"
        "* An [http://example.org item].\n[[Category:C]] [[de:Ann]]"
    )
    found = [sentence for block in split_blocks(text) for sentence in sentences_of(block)]
    assert found == ["Plot", "Ann met Bob & cats .", "She left .", "An item ."]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("one<br>two\nthree&#xD800;", "one two three"),
        ("''Titanic'''s [[doi:1|paper]]", "Titanic 's paper"),
        ("[[Datei:A.jpg|thumb|Ein Bild]] Here.{{fact}}\n:{|\n| a\n|}", "Here ."),
        ("It is {{convert|5|km}} long", "It is { { } } long"),
    ],
)
def test_odd_markup(text, expected):
    assert [s for block in split_blocks(text) for s in sentences_of(block)] == [expected]


@pytest.mark.parametrize(
    ("length", "most"), [(5, 2), (10, 3), (20, 5), (60, 13), (120, 22), (121, 0)]
)
def test_longer_sentences_may_have_more_edits_but_fewer_per_word(length, most):
    """The most is the largest whole number below 0.3 n ln 20 / ln n."""
    words = [f"w{n}" for n in range(length)]
    edited = [" ".join(["x"] * count + words[count:]) for count in range(1, length)]
    assert sum(len(list(edited_sentences(" ".join(words), new))) for new in edited) == most


def test_added_sentences_and_long_additions_are_no_edits():
    long = "The old " + "very " * 40 + "end"
    assert list(edited_sentences(f"{WRONG} {long}.", f"New here. {RIGHT} {long} a b c d e.")) == [
        (WRONG[:-1] + " .", RIGHT[:-1] + " .")
    ]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("He is a producer .", "He is a poopface .", ["vulgar"]),
        ("It is here .", f"It is {'k' * 50} .", ["long-string"]),
        ("The [ [ dual of it is here", "The dual of it is here", ["markup"]),
        ("In May 2003 it was very high", "In August 2004 it was very high", ["numbers"]),
        ("In 2003 it is very high", "In 2004 it was very high", []),
        ("A list item .", "A list item", ["final-stop"]),
        ("A list item", "A list item .", []),
        ("a , b , c", "a , b , d .", ["non-words"]),
    ],
)
def test_filters(old, new, expected):
    assert suspicions(old, new) == expected


@pytest.mark.parametrize("to", ["tsv", "m2", "jsonl", "bea"])
def test_corpora_can_be_read_back_and_lack_the_suspects(mine, tmp_path, to):
    text = dump(page(f"{WRONG} It was out in 2001.", f"{RIGHT} It was out in 2002."))
    mine(text, "--to", to, "-o", tmp_path / "out")
    [sentence] = read_corpus(tmp_path / "out")
    assert (sentence.source, *sentence.references()) == (WRONG[:-1] + " .", RIGHT[:-1] + " .")
    mine(text, "--to", to, "--suspects", "keep", "-o", tmp_path / "out")
    assert len(list(read_corpus(tmp_path / "out"))) == 2


def test_contributors_are_left_out_unless_asked_for(mine):
    signed = "Thanks to [[User:Editor5|Editor5]] and 192.0.2.1 for {} help"
    talk = page(
        signed.format("there"),
        (signed.format("their"), "fix Editor10's slip, as [[User talk:Editor6]] asked"),
        title="User talk:Editor7",
        namespace=3,
    )
    plain, full = mine(dump(talk)).out, mine(dump(talk), "--contributors").out
    assert "Thanks to USER and USER for [-there-] {+their+} help" in plain
    assert not re.search("Editor|192", plain)
    assert all(name in full for name in ("Editor5", "Editor7", "192.0.2.1", '"Editor11"'))
    assert mine(dump(talk), "--namespace", 0).out == ""


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_a_dump_that_is_cut_short_gives_what_came_before(mine, pack):
    text = dump(page(WRONG, RIGHT, "Some other text, which is lost.")).encode()
    at = text.index(b"Some other")
    result = mine(pack(text[:at]) + pack(text[at:])[:20])
    assert (result.status, result.out.splitlines()[1:]) == (1, [PAIR])
    assert "only what came before" in result.err


@pytest.mark.parametrize("entity", ['"are"', 'SYSTEM "secret.txt"'])
def test_entities_are_refused(mine, entity):
    text = dump(page(WRONG, RIGHT)).replace(" are ", " &e; ")
    result = mine(f"<!DOCTYPE mediawiki [<!ENTITY e {entity}>]>\n{text}")
    assert (result.status, result.out, "defines entities" in result.err) == (1, "", True)


def test_other_xml_and_dumps_without_history_are_named(mine):
    assert "expected a MediaWiki dump, but found <html>" in mine("<html></html>").err
    assert "full history" in mine(dump(page(RIGHT))).err


def test_processes_and_a_cluster_give_the_same_bytes(rerank, write, cluster, tmp_path):
    dumps = [
        write(f"{n}.xml", dump(page(WRONG, RIGHT, number=n))[: -5 * (n == 2) or None])
        for n in range(4)
    ]
    found = []
    for options in (["--jobs", 1], ["--jobs", 2], ["--scheduler", cluster.address]):
        assert rerank("corpus", "mine", *dumps, *options, "-o", tmp_path / "out").status == 1
        found.append((tmp_path / "out").read_text())
    assert found[0] == found[1] == found[2]
    assert re.findall(r'"page":"(\d)"', found[0]) == list("0123")
    assert len(list(tmp_path.iterdir())) == 5


@pytest.mark.shared
def test_a_real_dump(rerank, data):
    result = rerank("corpus", "mine", data / "mediawiki/enwiki-20140102.tiny.xml")
    assert result.err.startswith("106 revisions")
    assert "in reference to [-anomy-] {+anomie+} ." in result.out
    assert "[[" not in "".join(result.out.splitlines()[1::2])
