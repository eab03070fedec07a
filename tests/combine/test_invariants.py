"""Three things that hold for any text: on seeded sentences, and on every real corpus."""

from itertools import product
from random import Random

import pytest
from choosing import run
from random_text import mutated, sentence

from rerank import Corrector, score
from rerank.combine import Outputs
from rerank.language.detokenizing import detokenize
from rerank.metrics import M2
from rerank.nbest.loops import is_looping
from rerank.text import AnnotatedSentence, apply_edits, extract_edits, read_m2, read_sentences

WORDS = ["a", "the", "dog", "dogs", "barks", "Although", "but", "very", ",", ".", "n't", "(", ")"]
CORPORA = {
    "fce": "fce/m2/fce.dev.gold.bea19.m2",
    "bea": "wi+locness/m2/ABCN.dev.gold.bea19.m2",
    "conll": "conll13/official-preprocessed.m2",
    "cweb": "cweb/CWEB-G.dev.m2",
    "german": "german/fm-dev.m2",
    "czech": "czech/nine/gold.m2",
    "arabic": "arabic/gold.m2",
    "jfleg": ("jfleg/dev.src", "jfleg/dev.ref0"),
    "gmeg-fce": ("gmeg/fce/source", "gmeg/fce/ref0"),
    "gmeg-wiki": ("gmeg/wiki/source", "gmeg/wiki/ref0"),
}


def lines(texts):
    return "".join(f"{text}\n" for text in texts)


def real_pairs(data, name, raw):
    """Return the sources and first references, where those differ."""
    if name == "czech-raw":
        files = ("czech/nine/source.raw.txt", "czech/nine/raw/GoogleDocs.txt")
        pairs = zip(*((data / file).read_text().splitlines() for file in files), strict=True)
    elif name == "chinese":
        rows = (data / "chinese/MuCGEC_dev.txt").read_text().splitlines()
        pairs = (
            row.split("\t")[1:3] for row in rows if "没有错误" not in row and "无法" not in row
        )
    elif isinstance(CORPORA[name], str):
        pairs = ((s.source, s.references()[0]) for s in read_m2(data / CORPORA[name]))
    else:
        pairs = zip(*(read_sentences(data / file) for file in CORPORA[name]), strict=True)
    as_text = detokenize if raw and name in CORPORA else str.strip
    pairs = [(as_text(source), as_text(reference)) for source, reference in pairs]
    return [*zip(*(pair for pair in pairs if pair[1] not in ("", pair[0])), strict=True)]


REAL = pytest.mark.parametrize(
    ("name", "raw"), [*product(CORPORA, [False, True]), ("czech-raw", True), ("chinese", True)]
)


def strays(source, texts, edits):
    """Return the places at which these edits are neither none nor all of one candidate's.

    A passage of over 15 tokens that some candidate rewrites is cut into several places.
    """
    made = [extract_edits(source, text) for text in texts]
    places = []
    for edit in sorted({edit for of_one in made for edit in of_one} | {*edits}):
        if not places or edit.start > places[-1][1]:
            places.append([edit.start, edit.end])
        places[-1][1] = max(places[-1][1], edit.end)

    def at(place, some):
        return apply_edits(source, [edit for edit in some if place[0] <= edit.start <= place[1]])

    places = [place for place in places if place[1] - place[0] <= 15]
    return [p for p in places if at(p, edits) not in [source, *(at(p, some) for some in made)]]


def made_up(seed, size):
    random = Random(seed)
    sources = [sentence(random, WORDS, 12, 3) for _ in range(300)]
    return [(s, [mutated(random, s, WORDS, 0.15) or s for _ in range(size)]) for s in sources]


@pytest.mark.parametrize("method", ["vote", "reliability", "mbr"])
def test_unanimous_systems_come_back(method):
    pairs = [(source, text) for source, [text] in made_up(0, 1)]
    rows = [Outputs(source, dict.fromkeys("abc", text)) for source, text in pairs]
    results = zip(rows, run("combine", rows, method=method), strict=True)
    assert [result.text for row, result in results] == [row.top().best for row in rows]


def test_unanimous_systems_come_back_in_raw_text():
    random, words = (
        Random(0),
        ["it's", "dog", "dog's", "3rd", "well-known", "İzmir'de", "so,", "no."],
    )
    sources = [sentence(random, words, 8, 3) for _ in range(300)]
    texts = [mutated(random, source, words, 0.15) or source for source in sources]
    slips = [(", ", ","), ("'", "' "), ("-", " -"), (".", " .")]
    sources = [source.replace(*random.choice(slips)) for source in sources]
    pairs = [pair for pair in zip(sources, texts, strict=True) if not is_looping(*pair)]
    results = Corrector().combine_many([(s, [text] * 3) for s, text in pairs], clean=False)
    assert [result.text for result in results] == [text for _, text in pairs]


@pytest.mark.shared
@REAL
def test_unanimous_real_references_come_back(data, name, raw, write, rerank):
    sources, references = real_pairs(data, name, raw)
    files = [write(f"{system}.txt", lines(references)) for system in "abc"]
    source = write("source.txt", lines(sources))
    out = rerank("combine", *files, "--source", source, "--raw" if raw else "--no-raw").out
    wrong = [p for p in zip(references, out.splitlines(), strict=True) if p[0] != p[1]]
    assert len(wrong) <= 0.005 * len(sources), wrong


def test_a_reference_scores_100_against_itself():
    random = Random(0)
    for source, [text] in made_up(1, 1):
        words = text.split()
        words.insert(random.randrange(len(words)), words.pop())
        gold = AnnotatedSentence.from_references(source, [" ".join(words)])
        assert M2().score([" ".join(words)], [gold]).score == 100


@pytest.mark.shared
@REAL
def test_a_real_reference_scores_100_against_itself(data, name, raw, write, rerank):
    sources, references = real_pairs(data, name, raw)
    source, reference = write("source.txt", lines(sources)), write("ref.txt", lines(references))
    out = rerank("score", reference, "--source", source, "--ref", reference).out
    assert out.splitlines()[1].split()[1:] == ["100.00"] * 3
    if raw:
        assert score(references[:300], sources[:300], references[:300]).score == 100


@pytest.mark.parametrize(
    "options",
    [
        {"method": "vote"},
        {"method": "vote", "min_votes": 1},
        {"method": "reliability"},
        {"method": "mbr", "edit_sets": True},
    ],
)
def test_each_place_has_the_sources_words_or_one_systems(options):
    lists = made_up(2, 4)
    rows = [Outputs(source, dict(zip("abcd", texts, strict=True))) for source, texts in lists]
    results = run("combine", rows, **options)
    assert sum(len(result.edits) for result in results) > 10
    for (source, texts), result in zip(lists, results, strict=True):
        assert not strays(source, texts, [scored.edit for scored in result.edits]), (source, texts)


@pytest.mark.shared
@pytest.mark.parametrize(
    ("source", "systems"),
    [
        ("wi+locness/dev.source.txt", "systems/llm-2026/bea-dev"),
        ("gmeg/wiki/source", "gmeg/wiki/systems"),
        ("czech/nine/source.txt", "czech/nine/systems"),
        ("arabic/source.txt", "arabic/four"),
    ],
)
def test_each_real_place_has_the_sources_words_or_one_systems(data, source, systems):
    sources = list(read_sentences(data / source))
    outputs = {file.name: list(read_sentences(file)) for file in (data / systems).iterdir()}
    columns = zip(sources, *outputs.values(), strict=True)
    rows = [Outputs(text, dict(zip(outputs, texts, strict=True))) for text, *texts in columns]
    wrong = [
        (row.source, result.text)
        for row, result in zip(rows, run("combine", rows), strict=True)
        if strays(row.source, row.columns.texts, [scored.edit for scored in result.edits])
    ]
    assert not wrong
