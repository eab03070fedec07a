"""Every feature at once against brute force, with the features worked out again in Python."""

import math
from dataclasses import replace
from functools import cache, reduce
from itertools import product
from random import Random

import kenlm
import numpy as np
import pytest
from random_text import sentence
from rapidfuzz.distance import Levenshtein

from rerank._native import operation_sequence
from rerank.decoder import Decoder, PhraseTable
from rerank.decoder.operations import train_operation_model
from rerank.decoder.sparse import SET_SIZE, SPARSE_SETS, SparseWeights
from rerank.decoder.untuned import ARC_FEATURES, untuned_decoder
from rerank.lm import KenLanguageModel, WordClasses, train_class_model, train_language_model
from rerank.suggest import WordList, train_edit_rules, train_speller
from rerank.text.tokenization import Tokenization

WORDS = ["cat", "cats", "a", "act"]
MASK = 2**64 - 1


def scramble(x):
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & MASK
    x = (x ^ x >> 27) * 0x94D049BB133111EB & MASK
    return x ^ x >> 31


def extend(state, value):
    return scramble((state * 0x9E3779B97F4A7C15 + value + 1) & MASK)


def hashed(text):
    return scramble(
        reduce(lambda h, b: (h ^ b) * 0x100000001B3 & MASK, text.encode(), 0xCBF29CE484222325)
    )


@cache
def steps(source, target):
    """Pairs of a source and a target word, or None, after setting aside what both ends share."""
    if source and target and source[-1] == target[-1]:
        return (*steps(source[:-1], target[:-1]), (source[-1], source[-1]))
    if source and target and source[0] == target[0]:
        return ((source[0], source[0]), *steps(source[1:], target[1:]))
    return min(alignments(source, target), key=cost)


def alignments(source, target):
    if not source and not target:
        yield ()
    for i, j in [(1, 1), (1, 0), (0, 1)]:
        if i <= len(source) and j <= len(target):
            first = (source[0] if i else None, target[0] if j else None)
            yield from ((first, *rest) for rest in alignments(source[i:], target[j:]))


def cost(alignment):
    return sum(a != b for a, b in alignment), sum(None in step for step in alignment)


def operation(old, new):
    if old is None or new is None:
        return f"+{new}" if new else f"-{old}"
    return f"={old}" if old == new else f"{len(old.encode())}>{old}{new}"


def sparse_sums(sparse, tokens, at, old, new):
    def factor(word, kind):
        return 0 if word is None else sparse.classes[word] + 1 if kind == "1" else hashed(word)

    left, right = tokens[:at][::-1] + [None] * 2, tokens[at + (old is not None) :] + [None] * 2
    for number, name in enumerate(sparse.sets):
        edit = reduce(extend, [factor(old, name[1]), factor(new, name[1])], hashed(name))
        total = 0
        for i, j in product(range(int(name[3:4] or 0) + 1), repeat=2):
            state = reduce(extend, [factor(word, name[4:]) for word in left[:i]], edit)
            after = [factor(word, name[4:]) for word in right[:j]]
            index = reduce(extend, after, scramble(~state & MASK)) % SET_SIZE
            total += sparse.values[number * SET_SIZE + index]
        yield name, total


def arcs_of(decoder, source):
    tokens = source.split()
    found = [
        (*edit, features) for each in decoder.suggesters for edit, features in each.suggest(source)
    ]
    for start in range(len(tokens)):
        if not decoder.table.options(tokens[start]):
            found.append((start, start + 1, tokens[start], {}))
        for end in range(start + 1, len(tokens) + 1):
            options = decoder.table.options(" ".join(tokens[start:end])).items()
            found += [
                (start, end, t, dict(zip(decoder.weights, s, strict=False))) for t, s in options
            ]
    for start, end, target, own in found:
        before, after = tokens[start:end], target.split()
        aligned = steps(tuple(before), tuple(after))
        values = [
            *own.items(),
            ("word-penalty", -len(after)),
            ("phrase-penalty", 1),
            ("word-distance", Levenshtein.distance(before, after)),
            ("character-distance", Levenshtein.distance("".join(before), "".join(after))),
        ]
        at = start
        for old, new in aligned:
            if old != new:
                kind = "insertions" if not old else "substitutions" if new else "deletions"
                values += [(kind, 1), *sparse_sums(decoder.sparse, tokens, at, old, new)]
            at += old is not None
        score = sum(decoder.weights[name] * value for name, value in values)
        yield start, end, after, [operation(*step) for step in aligned], score


def brute_force(decoder, source):
    paths = [{((), ()): 0.0}] + [{} for _ in source.split()]
    for start, end, words, operations, score in sorted(arcs_of(decoder, source)):
        for (said, done), before in paths[start].items():
            key = ((*said, *words), (*done, *operations))
            paths[end][key] = max(paths[end].get(key, -math.inf), before + score)
    texts, done = ([" ".join(key[side]) for key in paths[-1]] for side in (0, 1))
    scores = np.array(list(paths[-1].values())) + decoder.weights["osm"] * decoder.operations.score(
        done
    )
    for name, model in {**decoder.language_models, **decoder.class_models}.items():
        scores += decoder.weights[name] * model.score(texts)
    return {texts[at]: scores[at] for at in np.argsort(scores)}


def full_decoder(seed, write):
    random = Random(seed)
    pairs = [(sentence(random, WORDS, 5, 1), sentence(random, WORDS, 5, 1)) for _ in range(60)]
    phrases = {(sentence(random, WORDS, 2, 1), sentence(random, WORDS, 3)) for _ in range(8)}
    lines = [
        f"{s} ||| {t} ||| {random.random()} 0.5 {random.random()} 0.9\n" for s, t in sorted(phrases)
    ]
    targets = [target for _, target in pairs]
    words = WordList.from_counts(dict.fromkeys([*WORDS, "acat"], 50))
    classes = WordClasses.induce(targets, 3)
    tags = WordClasses.from_tags({"cat": "N", "cats": "N", "a": "D"})
    values = np.random.default_rng(seed).normal(0, 0.2, 6 * SET_SIZE).astype(np.float32)
    decoder = untuned_decoder(
        PhraseTable.from_moses(write("table", "".join(lines))),
        {"one": train_language_model(targets, order=2), "two": train_language_model(targets)},
        ARC_FEATURES,
        suggesters=[train_speller(pairs, words), train_edit_rules(pairs, words, classes)],
        sparse=SparseWeights(SPARSE_SETS, classes, values),
        class_models={
            "class-lm": train_class_model(targets, classes),
            "tag-lm": train_class_model(targets, tags),
        },
        operations=train_operation_model(pairs),
    )
    return decoder.with_weights(random.uniform(-0.3, 1) for _ in decoder.weights)


def assert_scores_are_weighted_features(decoder, nbest):
    for hypothesis in nbest.hypotheses:
        assert list(hypothesis.features) == list(decoder.weights)
        weighted = sum(decoder.weights[name] * v for name, v in hypothesis.features.items())
        assert weighted == pytest.approx(hypothesis.score, abs=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_lists_with_every_feature_are_those_of_brute_force(write, seed):
    decoder, random = full_decoder(seed, write), Random(seed)
    sources = ["a cat", "cta acats", *(sentence(random, [*WORDS, "catt"], 3) for _ in range(4))]
    fired = set()
    for source, nbest in zip(sources, decoder.nbest(sources, 40, beam=0), strict=True):
        best = brute_force(decoder, source)
        scores = [hypothesis.score for hypothesis in nbest.hypotheses]
        assert scores == pytest.approx(sorted(best.values(), reverse=True)[:40], abs=1e-4)
        assert scores == pytest.approx([best[h.text] for h in nbest.hypotheses], abs=1e-4)
        assert_scores_are_weighted_features(decoder, nbest)
        fired |= {name for h in nbest.hypotheses for name, value in h.features.items() if value}
        narrow = decoder.decode([source], 10, beam=1).texts[0]
        assert len(set(narrow) & best.keys()) == min(10, len(best))
    assert {"spelling", "rule-odds", "osm", "tag-lm", *SPARSE_SETS} <= fired


def one_phrase(write, source, target, **parts):
    table = PhraseTable.from_moses(write("table", f"{source} ||| {target} ||| 1 1 1 1\n"))
    return untuned_decoder(table, {}, ["word-distance", "edit-counts"], **parts)


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("a short time .", "short term only .", [3, 0, 0, 3]),
        ("a situation", "into a situation", [1, 0, 1, 0]),
        ("a supermarket .", "a supermarket .", [0, 0, 0, 0]),
        ("a supermarket .", "at a supermarket", [2, 1, 1, 0]),
        ("able", "unable", [1, 0, 0, 1]),
    ],
)
def test_edit_counts_of_the_papers_pairs(write, source, target, expected):
    # The paper cuts the first pair as one edit of each kind, which is no shorter.
    [nbest] = one_phrase(write, source, target).nbest([source], 5)
    [features] = [h.features for h in nbest.hypotheses if h.text == target]
    assert list(features.values())[4:] == expected


def test_the_operations_of_the_thesiss_example():
    source = "people are more health conscious ."
    target = "people have been more health conscious than before ."
    expected = "=people 3>arehave +been =more =health =conscious +than +before =."
    assert operation_sequence(source, target) == expected


@pytest.mark.parametrize(("name", "count"), [("E0", 4), ("E0C10", 16)])
def test_the_papers_example_has_its_number_of_sparse_features(write, name, count):
    source, target = "Then a new problem comes out .", "Hence , a new problem surfaces ."
    decoder = one_phrase(write, source, target, sparse=SparseWeights.zeros([name], None))
    found = decoder.derivations([source], 2)
    sizes = dict(zip(found.lists.texts[0], found.sparse_sizes.tolist(), strict=True))
    assert sizes == {source: 0, target: count}
    assert len(set(found.sparse.tolist())) == count


@pytest.mark.parametrize("seed", range(3))
def test_a_kenlm_model_that_rescores_gives_the_lists_of_one_that_searches(write, tmp_path, seed):
    searching = full_decoder(seed, write)
    searching.language_models["two"].save_arpa(tmp_path / "arpa")
    assert kenlm.Model(str(tmp_path / "arpa")).order == 5
    weights = {n: searching.weights[n] for n in sorted(searching.weights, key="two".__eq__)}
    rescoring = replace(
        searching,
        language_models={"one": searching.language_models["one"]},
        rescorers={"two": KenLanguageModel(tmp_path / "arpa")},
        weights=weights,
    )
    sources = ["cta", "a", "acats"]
    for ours, theirs in zip(
        *(d.nbest(sources, 5, beam=0) for d in (searching, rescoring)), strict=True
    ):
        assert [h.text for h in ours.hypotheses] == [h.text for h in theirs.hypotheses]
        assert [h.score for h in ours.hypotheses] == pytest.approx(
            [h.score for h in theirs.hypotheses], abs=1e-3
        )
        assert_scores_are_weighted_features(rescoring, theirs)


SPLIT = Tokenization(split=("hyphens", "slashes", "clitics"))
JOINED = Tokenization(joined=SPLIT.split)


def test_a_corpuss_tokenisation_is_learnt_and_applied():
    apart = "a well - known and / or 3 - day trip is n't Jo 's"
    together = "a well-known and/or 3-day trip isn't Jo's"
    assert (Tokenization.of([apart]), Tokenization.of([together])) == (SPLIT, JOINED)
    assert Tokenization.of([apart, together]) == Tokenization.of([]) == Tokenization()
    assert (SPLIT.apply(together), JOINED.apply(apart)) == (apart, together)
    kept = "see http://a-b.org/x-y , jo-ann@mail.com , 1/2 , 3-4 , -x and п'ять"
    assert SPLIT.apply(kept) == JOINED.apply(kept) == kept


@pytest.mark.parametrize(
    ("tokenization", "lines", "source", "expected"),
    [
        (SPLIT, ["knwon ||| known"], "a well-knwon fact", ["a well-known fact"]),
        (SPLIT, ["do n't ||| does n't"], "he don't", ["he doesn't", "he don't"]),
        (
            JOINED,
            ["a well-knwon ||| a well-known"],
            "a well - knwon",
            ["a well - known", "a well - knwon"],
        ),
        (
            SPLIT,
            ["e - mail ||| e-mail", "mail ||| mail", "mail ||| mails"],
            "e-mail",
            ["e-mail", "e-mails"],
        ),
    ],
)
def test_other_tokens_are_corrected_and_given_back(write, tokenization, lines, source, expected):
    table = "".join(f"{line} ||| {0.9 - at / 10}\n" for at, line in enumerate(lines))
    decoder = Decoder(
        table=PhraseTable.from_moses(write("table", table), scores=1),
        language_models={},
        arc_features=["word-distance"],
        weights={"p": 1, "distance": 0.11 * (len(lines) == 1)},
        tokenization=tokenization,
    )
    found = decoder.decode(["x", source, "y"], 2)
    assert found.texts == [["x"], expected, ["y"]]
    assert len(found.scores) == len(found.features) == len(expected) + 2
