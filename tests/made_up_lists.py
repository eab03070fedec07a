from random import Random

from rerank.combine import GoldLists
from rerank.nbest import Hypothesis, NBest
from rerank.text import AnnotatedSentence


def nbest(source, *texts):
    return NBest(source, tuple(map(Hypothesis, texts)))


def made_up_lists(seed, size=150):
    """One edit a hypothesis. "go" should become "goes" after "he" only; the rest is noise."""
    random, lists, gold = Random(seed), [], []
    for _ in range(size):
        who, place = random.choice(["he", "we"]), random.choice(["home", "out", "there"])
        verb = random.choice(["recieve", "decieve", "percieve", "concieve"])
        source = f"{who} go {place} and then {verb} it"
        texts = [
            source.replace(*change) for change in [("go", "goes"), ("iev", "eiv"), ("and", "or")]
        ]
        random.shuffle(texts)
        lists.append(nbest(source, *texts))
        reference = source.replace("he go", "he goes").replace("iev", "eiv")
        gold.append(AnnotatedSentence.from_references(source, [reference]))
    return GoldLists(lists, gold)
