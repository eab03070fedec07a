import math
from collections import Counter, defaultdict
from random import Random

import pytest
from random_text import sentence

from rerank import InputError
from rerank.lm import train_language_model

START, END = object(), object()


class Textbook:
    """Interpolated modified Kneser-Ney, straight from its recursive definition."""

    def __init__(self, sentences, order, prune):
        self.order, self.prune = order, prune
        self.seen, before = Counter(), defaultdict(set)
        for text in sentences:
            words = (START, *text.split(), END)
            for n in range(1, order + 1):
                for at in range(len(words) - n + 1):
                    self.seen[words[at : at + n]] += 1
                    before[words[at : at + n]].add(words[at - 1])
        del self.seen[START,]
        self.following = defaultdict(dict)
        for gram, count in self.seen.items():
            raw = len(gram) == order or gram[0] is START
            self.following[gram[:-1]][gram[-1]] = count if raw else len(before[gram])
        self.discounts = [self.discounts_of(length) for length in range(order)]

    def discounts_of(self, length):
        n = Counter(c for h, cs in self.following.items() if len(h) == length for c in cs.values())
        if n[1] and n[2] and n[3]:
            found = [k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k] for k in (1, 2, 3)]
            if min(found) > 0:
                return found
        return [0.5, 1, 1.5]

    def probability(self, history, word):
        lower = (
            self.probability(history[1:], word) if history else 1 / (len(self.following[()]) + 1)
        )
        counts = self.following.get(history)
        if not counts:
            return lower
        kept = {
            w: count - self.discounts[len(history)][min(count, 3) - 1]
            for w, count in counts.items()
            if self.seen[(*history, w)] > self.prune[len(history)]
        }
        total = sum(counts.values())
        return (kept.get(word, 0) + (total - sum(kept.values())) * lower) / total

    def score(self, text):
        words = (START, *text.split(), END)
        return sum(
            math.log(self.probability(words[max(0, at - self.order + 1) : at], words[at]))
            for at in range(1, len(words))
        )


WORDS = [f"w{n}" for n in range(1, 60) for _ in range(60 // n)]


def corpus(size):
    random = Random(size)
    return [sentence(random, WORDS, 12, 1) for _ in range(size)]


@pytest.mark.parametrize("size", [4, 400])
@pytest.mark.parametrize(
    "prune", [[0], [0, 0], [0, 0, 0], [0, 0, 1, 1, 1], [0, 1, 2, 2], [0] * 9, [0] * 12]
)
def test_scores_follow_the_definition(size, prune):
    text = corpus(size)
    model = train_language_model(text, order=len(prune), prune=prune)
    textbook = Textbook(text, len(prune), prune)
    queries = text[:20] + corpus(21) + ["", "w1 unseen w1"]
    assert model.score(queries) == pytest.approx(list(map(textbook.score, queries)), abs=1e-4)


def test_the_larger_corpus_has_discounts_of_its_own():
    assert [0.5, 1, 1.5] not in Textbook(corpus(400), 3, [0, 0, 0]).discounts[1:]


def test_a_case_worked_on_paper():
    # Unigrams: a and b follow one word each and </s> two, so with discounts 0.5 and 1 half the mass
    # is shared among a, b, </s> and <unk>: p(a) = 0.5/4 + 1/8, p(</s>) = 1/4 + 1/8.
    model = train_language_model(["a b", "a"], order=2)
    after_start, after_a = 1 / 2 + 1 / 2 * 1 / 4, 1 / 4 + 1 / 2 * 3 / 8
    assert math.exp(model.score(["a"])[0]) == pytest.approx(after_start * after_a)
    assert math.exp(model.score(["new"], start=False, end=False)[0]) == pytest.approx(1 / 8)


@pytest.mark.parametrize("history", ["", "w1", "w1 w2", "w2 unseen", "w1 w1 w1 w1"])
def test_each_distribution_sums_to_one(history):
    model = train_language_model(corpus(400), order=4, prune=(0, 0, 1))
    words = ["unseen", *(word for word in set(WORDS) if word in model)]
    longer = [
        *model.score([f"{history} {word}" for word in words], end=False),
        *model.score([history]),
    ]
    before = model.score([history], end=False)[0]
    assert sum(math.exp(score - before) for score in longer) == pytest.approx(1, abs=1e-5)


def test_reserved_symbols_are_ordinary_words():
    plain = train_language_model(["a x b", "y z", "x x"])
    odd = train_language_model(["a <s> b", "</s> <unk>", "<s> <s>"])
    assert odd.score(["<s> </s> <unk> new"]) == pytest.approx(plain.score(["x y z new"]))


@pytest.mark.parametrize(
    ("text", "options"),
    [([], {}), (["", " "], {}), (["a"], {"order": 0}), (["a"], {"prune": (0, 2, 1)})],
)
def test_impossible_requests_are_refused(text, options):
    with pytest.raises(InputError):
        train_language_model(text, **options)


@pytest.mark.parametrize("memory", [20_000, 2_000_000])
def test_a_memory_budget_changes_no_byte_and_leaves_no_file(tmp_path, monkeypatch, memory):
    random = Random(0)
    text = [" ".join(str(int(random.paretovariate(0.5))) for _ in range(20)) for _ in range(15_000)]
    expected = train_language_model(text, prune=[0, 0, 0, 1]).to_bytes()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert train_language_model(text, prune=[0, 0, 0, 1], memory=memory).to_bytes() == expected
    tmp_path.rmdir()
    with pytest.raises(InputError, match="cannot spill"):
        train_language_model(text, memory=memory)
