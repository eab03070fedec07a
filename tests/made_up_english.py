"""A seeded toy grammar, model-written, whose tags and right choices are known."""

import random

from rerank.text import AnnotatedSentence

SUBJECTS = [("the dog", "NN"), ("the dogs", "NNS"), ("the owl", "NN"), ("the cooks", "NNS")]
VERBS = {"wait": "for", "look": "at", "depend": "on", "talk": "about"}
OBJECTS = [("an", "apple"), ("a", "pear"), ("the", "sun"), ("", "water")]


def tagged_sentence(chance):
    (subject, number), verb = chance.choice(SUBJECTS), chance.choice(list(VERBS))
    article, noun = chance.choice(OBJECTS)
    form = (verb + "s", "VBZ") if number == "NN" else (verb, "VBP")
    words = [("The", "DT"), (subject.split()[1], number), form, (VERBS[verb], "IN")]
    return [*words, *[(article, "DT")] * bool(article), (noun, "NN"), (".", ".")]


def treebank(size=300):
    chance = random.Random(0)
    return [tagged_sentence(chance) for _ in range(size)]


def native_text(size=600):
    chance = random.Random(1)
    return [" ".join(word for word, _ in tagged_sentence(chance)) for _ in range(size)]


def learner_corpus(size=400, seed=2):
    """Writers of "ru" drop articles. Those of "es" write "in", or the wrong form of the verb."""
    chance, corpus = random.Random(seed), []
    for number in range(size):
        right, l1 = [word for word, _ in tagged_sentence(chance)], ("ru", "es")[number % 2]
        words, slip = list(right), chance.random()
        if l1 == "ru" and slip < 0.4 and len(words) == 7:
            del words[4]
        elif l1 == "es" and slip < 0.3:
            words[3] = "in"
        elif l1 == "es" and slip < 0.5:
            words[2] = words[2][:-1] if words[2].endswith("s") else words[2] + "s"
        edits = AnnotatedSentence.from_references(" ".join(words), [" ".join(right)])
        corpus.append(AnnotatedSentence(edits.source, edits.annotations, l1=l1))
    return corpus
