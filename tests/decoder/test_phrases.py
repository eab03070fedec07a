import math
from collections import Counter, defaultdict
from itertools import combinations, product
from random import Random

import pytest
from random_text import sentence

from rerank import _native
from rerank.decoder import AlignedCorpus, PhraseTable


def changed_links(corpus, pairs, index):
    source, target = (text.split() for text in pairs[index])
    return {(source[i], target[j]) for i, j in corpus.links(index) if source[i] != target[j]}


def test_alignment_follows_copies_spelling_and_moves():
    pairs = [
        ("it is a fine day", "it is a fine day"),
        ("yesterday we recieved letter from home", "yesterday we received a letter from home"),
        ("they all like very much tea at night", "they all like tea very much at night"),
        ("", "a"),
        ("a", ""),
        *[("we like tea very much at night",) * 2] * 100,
    ]
    corpus = AlignedCorpus(pairs)
    assert corpus.links(0) == [(i, i) for i in range(5)]
    assert ("recieved", "received") in changed_links(corpus, pairs, 1)
    assert ("letter", "received") not in changed_links(corpus, pairs, 1)
    assert corpus.links(2) == [(0, 0), (1, 1), (2, 2), (3, 4), (4, 5), (5, 3), (6, 6), (7, 7)]
    assert corpus.links(3) == corpus.links(4) == []


def test_alignment_learns_a_cipher_that_spelling_cannot_help_with():
    random, key = Random(0), dict(zip("abcdefgh", "stuvwxyz", strict=True))
    pairs, expected = [], set()
    for _ in range(400):
        words = random.sample(list(key), random.randint(2, 6))
        order = list(range(len(words)))
        if random.random() < 0.3:
            order[0], order[1] = 1, 0
        pairs.append((" ".join(words), " ".join(key[words[i]] for i in order)))
        expected |= {(len(pairs) - 1, i, j) for j, i in enumerate(order)}
    one, two = (
        {(index, *link) for index in range(len(pairs)) for link in corpus.links(index)}
        for corpus in (AlignedCorpus(pairs, jobs=1), AlignedCorpus(pairs, jobs=2))
    )
    assert one == two <= expected
    assert len(one) > 0.9 * len(expected)


def textbook_table(corpus, longest, discount):
    """Every pair of spans that no link leaves, scored by the definitions."""
    linked = Counter()
    for source, target, links in corpus:
        linked.update((source[i], target[j]) for i, j in links)
        linked.update((w, None) for i, w in enumerate(source) if all(i != a for a, _ in links))
        linked.update((None, w) for j, w in enumerate(target) if all(j != b for _, b in links))
    words = {word for source, _, _ in corpus for word in source}
    linked.update((word, word) for word in words if not linked[word, word])

    def given(pair, side):
        return linked[pair] / sum(n for other, n in linked.items() if other[side] == pair[side])

    def log_mean(pairs, side):
        return math.log(sum(given(pair, side) for pair in pairs) / len(pairs))

    found = defaultdict(list)
    for source, target, links in corpus:
        spans = [combinations(range(len(side) + 1), 2) for side in (source, target)]
        for (a, b), (c, d) in product(*spans):
            touching = [(a <= i < b, c <= j < d) for i, j in links if a <= i < b or c <= j < d]
            if not touching or not all(map(all, touching)) or max(b - a, d - c) > longest:
                continue
            inverse = sum(
                log_mean(
                    [(source[i], target[j]) for k, j in links if k == i] or [(source[i], None)], 1
                )
                for i in range(a, b)
            )
            direct = sum(
                log_mean(
                    [(source[i], target[j]) for i, k in links if k == j] or [(None, target[j])], 0
                )
                for j in range(c, d)
            )
            found[" ".join(source[a:b]), " ".join(target[c:d])].append((inverse, direct))
    for word in words:
        found.setdefault((word, word), [(log_mean([(word, word)], 1), log_mean([(word, word)], 0))])

    table = defaultdict(dict)
    for pair, seen in found.items():
        scores = []
        for side, lexical in zip((1, 0), map(max, zip(*seen, strict=True)), strict=True):
            counts = [len(s) for other, s in found.items() if other[side] == pair[side]]
            mass = len(seen) - discount + discount * len(counts) * math.exp(lexical)
            scores += [math.log(mass / sum(counts)), lexical]
        table[pair[0]][pair[1]] = pytest.approx(scores, abs=1e-5)
    return table


@pytest.mark.parametrize(("longest", "discount"), [(1, 0), (3, 0), (3, 0.9), (7, 0.9)])
def test_the_table_is_that_of_the_definitions(longest, discount):
    random, corpus, native = Random(longest), [], _native.ParallelCorpus()
    for _ in range(15):
        source, target = (sentence(random, "abcdefg", 8, 1).split() for _ in range(2))
        cells = product(range(len(source)), range(len(target)))
        links = [(i, j) for i, j in cells if random.random() < 0.5 / (1 + 4 * abs(i - j))]
        corpus.append((source, target, links))
        native.add(" ".join(source), " ".join(target), links)
    table = PhraseTable(native.phrase_table(range(15), longest, discount, longest))
    expected = textbook_table(corpus, longest, discount)
    assert len(table) == sum(map(len, expected.values()))
    assert {source: table.options(source) for source in expected} == expected


def test_a_word_that_was_always_corrected_can_still_stay():
    corpus = AlignedCorpus([("the conference hall", "the conferencing hall"), ("a b", "a c")])
    assert corpus.phrase_table().options("conference").keys() == {"conference", "conferencing"}
    assert corpus.phrase_table([1]).options("conference") == {}


def test_fill_up_keeps_its_own_scores_and_marks_what_it_adds(write):
    own = PhraseTable.from_moses(write("own", "a ||| b ||| 0.5\na c ||| a ||| 0.25\n"), scores=1)
    lines = "x a ||| y ||| 0.5\na ||| y b ||| 0.125\na ||| b ||| 1\n"
    filled = own.filled_up(PhraseTable.from_moses(write("other", lines), scores=1))
    found = {
        (source, target): (round(math.exp(score), 4), provenance)
        for source in ("a", "a c", "x a", "x")
        for target, (score, provenance) in filled.options(source).items()
    }
    assert len(filled) == 4
    assert found == {
        ("a", "b"): (0.5, 0),
        ("a c", "a"): (0.25, 0),
        ("a", "y b"): (0.125, 1),
        ("x a", "y"): (0.5, 1),
    }


def test_leaving_out_long_singletons_changes_no_other_score():
    random = Random(0)
    pairs = [(sentence(random, "abcd", 6), sentence(random, "abcd", 6)) for _ in range(60)]
    corpus = AlignedCorpus(pairs)
    whole, pruned = corpus.phrase_table(), corpus.phrase_table(longest_singleton=2)
    sources = [source.split() for source, _ in pairs]
    counts = Counter(
        " ".join(s[i:j]) for s in sources for i, j in combinations(range(len(s) + 1), 2)
    )
    for phrase, count in counts.items():
        kept = count > 1 or phrase.count(" ") < 2
        assert pruned.options(phrase) == (whole.options(phrase) if kept else {})
    assert len(pruned) < len(whole)
