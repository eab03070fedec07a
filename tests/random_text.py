"""Seeded sentences for property tests. Small vocabularies make ties and repeats common."""


def sentence(random, words, longest=8, shortest=0):
    return " ".join(random.choices(words, k=random.randint(shortest, longest)))


def mutated(random, text, words, rate=0.25):
    tokens = []
    for token in [*text.split(), None]:
        while random.random() < rate / 2:
            tokens.append(random.choice(words))
        if token and random.random() > rate / 2:
            tokens.append(random.choice(words) if random.random() < rate else token)
    return " ".join(tokens)
