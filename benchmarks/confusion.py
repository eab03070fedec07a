"""Time tagging, and training each task's classifier on a million examples, on one core.

Each task runs in a process of its own, whose peak memory includes the tagged text.
"""

import resource
import subprocess
import sys
import time
from itertools import chain

from measure import DATA

from rerank.confusion import TASKS, ConfusionSettings, Examples, fit_task, train_tagger
from rerank.text import read_corpus, read_sentences
from rerank.text.corpora.tag_table import read_tagged

EXAMPLES = 1_000_000


def run(name: str) -> None:
    tagger = train_tagger(read_tagged(DATA / "ud-ewt/en_ewt-ud-train.conllu.xz"))
    files = [DATA / f"native/{file}.txt.xz" for file in ("simplewiki", "tatoeba", "openstax")]
    start = time.process_time()
    text = tagger.read(chain.from_iterable(map(read_sentences, files)))
    speed = len(text) / (time.process_time() - start)
    corpus = list(read_corpus(DATA / "fce/m2/fce.dev.gold.bea19.m2"))
    annotated = Examples.annotated(tagger.read(s.source for s in corpus), TASKS[name], corpus)
    start = time.process_time()
    native = Examples.find(text, TASKS[name]).sample(EXAMPLES)
    fit_task(native, annotated, None, ConfusionSettings())
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    print(
        f"{name:14}{native.size:10,} examples{seconds:7.1f} s{peak:7.0f} MB"
        f"   tagging {speed:,.0f} tokens a second"
    )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        run(sys.argv[1])
    else:
        for task in TASKS:
            subprocess.run([sys.executable, __file__, task], check=True)
