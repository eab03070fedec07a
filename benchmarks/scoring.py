"""Time the scorers as whole processes, beside the official programs if their paths are given."""

import argparse
import json
import tempfile
import time
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

from measure import DATA, RERANK, measure

from rerank.metrics import M2
from rerank.metrics.error_groups import group_errors
from rerank.system import Model
from rerank.text import read_m2

GOLD = DATA / "conll14/official-2014.combined.m2"
AMU = DATA / "systems/shared-task-2014/AMU"


def write_xml(path: Path) -> None:
    root = Element("scripts")
    script = SubElement(root, "script", id="1")
    for number, sentence in enumerate(read_m2(GOLD), 1):
        node = SubElement(script, "sentence", id=str(number), numann=str(len(sentence.annotations)))
        SubElement(node, "text").text = sentence.source
        errors = SubElement(node, "error-list")
        for index, (alternatives, required) in enumerate(group_errors(sentence), 1):
            error = SubElement(errors, "error", id=str(index), req="yes" if required else "no")
            for annotator, edits in alternatives:
                alternative = SubElement(error, "alt", ann=str(annotator))
                for start, end, new in edits:
                    SubElement(alternative, "c", start=str(start), end=str(end)).text = new
    ElementTree(root).write(path, "utf-8")


def beside(
    job: str, ours: list[str | Path], official: list[str | Path] | None, recorded: int
) -> None:
    before = measure([*RERANK, *ours], runs=3)
    theirs = measure(official, runs=1).cpu_seconds if official else recorded
    seconds = (before.cpu_seconds + measure([*RERANK, *ours], runs=3).cpu_seconds) / 2
    origin = "measured" if official else "recorded earlier"
    ratio = theirs / seconds
    print(
        f"{job:28}{seconds:6.2f} s  official {theirs:4.0f} s ({origin})  {ratio:5.0f} times",
        flush=True,
    )


def hard_cases(scratch: Path) -> None:
    words = [f"w{n}" for n in range(2000)]
    cases = {
        "a clause repeated 40 times": (words[:100], words[:50] + words[42:50] * 40 + words[50:100]),
        "unrelated, 1,000 tokens": (words[:1000], words[1000:]),
    }
    hypothesis, gold = scratch / "hypothesis", scratch / "gold"

    def show(name: str, gold: Path) -> None:
        for metric in ("m2", "imeasure"):
            seconds, peak, _ = measure(
                [*RERANK, "score", hypothesis, "--gold", gold, "--metric", metric], 1
            )
            print(f"{name + ', ' + metric:40}{seconds:6.2f} s{peak:6.0f} MB", flush=True)

    for name, (source, output) in cases.items():
        hypothesis.write_text(" ".join(output) + "\n")
        gold.write_text(f"S {' '.join(source)}\nA 3 4|||X|||x|||REQUIRED|||-NONE-|||0\n")
        show(name, gold)
    with (DATA / "nbest/t5/conll14.5best.jsonl").open() as lists:
        hypothesis.write_text(
            "".join(json.loads(line)["gec_outputs"][0][0] + "\n" for line in lists)
        )
    show("T5's 1-best, CoNLL-2014", GOLD)


def throughput(model: Path) -> None:
    gold = list(read_m2(DATA / "fce/m2/fce.dev.gold.bea19.m2"))
    lists = Model(model).decoder.decode([sentence.source for sentence in gold], 10).texts
    metric, times = M2(), []
    for _ in range(5):
        start = time.process_time()
        count = sum(len(metric.statistics(*pair)) for pair in zip(gold, lists, strict=True))
        times.append(time.process_time() - start)
    print(f"M2 statistics of 10-best lists: {count / sorted(times)[2]:,.0f} hypotheses a second")


def main(scratch: Path) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python2", default="python2", help="with numpy, for the I-measure")
    parser.add_argument("--m2scorer", help="the official scripts/m2scorer.py")
    parser.add_argument("--ieval", help="the official ieval.py")
    parser.add_argument("--model", type=Path, help="an FCE model, to score its lists in process")
    given = parser.parse_args()
    for path, recorded in [(AMU, 18), (DATA / "systems/esc/conll14/T5-Large.txt", 337)]:
        official = given.m2scorer and [given.python2, given.m2scorer, path, GOLD]
        beside(f"M2, {path.stem}", ["m2scorer", path, GOLD], official, recorded)
    write_xml(xml := scratch / "gold.xml")
    official = given.ieval and [given.python2, given.ieval, f"-hyp:{AMU}", f"-ref:{xml}", "-nomix"]
    ours = ["score", AMU, "--gold", xml, "--metric", "imeasure", "--no-mix"]
    beside("I-measure, AMU, unmixed", ours, official, 260)
    hard_cases(scratch)
    if given.model:
        throughput(given.model)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory))
