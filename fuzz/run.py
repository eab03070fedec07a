"""Fuzz every parser for a while, from seeds made here. Usage: run.py BUILD SECONDS [TARGET...]"""

import gzip
import io
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars

from rerank.decoder import PhraseTable
from rerank.lm import WordClasses, train_language_model
from rerank.suggest import ErrorModel, WordList, train_edit_rules
from rerank.system import train_system
from rerank.text import read_corpus
from rerank.text.corpora.writing import format_corpus

HERE = Path(__file__).resolve().parent
SOURCE = "He go to a well-known café .\nIt 's fine .\n"
TABLE = "have ||| has ||| 0.5 1\nhe go ||| he goes ||| 1 1 ||| 0-0\n" + "".join(
    f"go ||| {word} ||| 0.3 0.2\n" for word in ("go", "goes", "went")
)
INI = """[distortion-limit]
0
[feature]
WordPenalty
PhraseDictionaryMemory name=TM num-features=2 path=phrases table-limit=20
KENLM name=LM factor=0 path=arpa.lm
[weight]
LM= 0.5
WordPenalty0= -1
TM= 0.2 0.2
"""
MOSES = (
    "0 ||| He go@@ es |0-1| &apos;s ||| d: 0 1 a_b= 2 ||| -1 ||| 0=0\n1 ||| It|X is|Y ||| 1 ||| 2\n"
)
XML = """<scripts><script id="1"><sentence numann="2"><text>He go to park</text><error req="no">
<alt ann="0"><c start="1" end="2">goes</c><c start="3" end="3">the</c></alt></error></sentence>
</script></scripts>
"""
MARIAN = "0 ||| a ||| b ||| 0-0 1-1 ||| WordScores= -1 ||| F0=-1.9 ||| -1\n"
DECODED = (
    '{"id":0,"source":"He go","hypotheses":[{"text":"He \\" goes","score":-1.5,"features":'
    '{"lm":-9.25,"tm":0.0}},{"text":"é","score":-2,"features":{"lm":-1e-6,"tm":1.0}}]}\n'
)


def records(*objects: object) -> str:
    return "".join(json.dumps(value) + "\n" for value in objects)


def list_seeds() -> dict[str, list[str]]:
    logprobs = {"content": [{"logprob": -1}]}
    answer = {"choices": [{"message": {"content": 'Fixed: "He goes."'}, "logprobs": logprobs}]}
    ours = {"text": "He goes", "score": -1, "features": {"lm": -2.5, "tm": [1, 2]}}
    return {
        "jsonl": [
            records({"source": "a", "hypotheses": [ours]}, {"beams": [["b"]], "loss": [1]}),
            DECODED * 2,
        ],
        "moses": [MOSES],
        "marian": [MARIAN],
        "fairseq": ["S-1\tIt\nH-1\t-1.5\t▁It <unk>\nH-0\t-2\t12 13\nD-0\t-2\tHe goes\n"],
        "sockeye": [
            records({"sentence_id": 1, "translation": "a", "translations": ["a"], "scores": [[1]]})
        ],
        "ctranslate2": ["-1.5 ||| He goes ||| -1 -2\n-2 ||| It\n"],
        "opennmt": [
            "SENT 1: ['a']\nPRED 1: b\nPRED SCORE: -1\nBEST HYP:\n[-1] ['b']\n",
            "a\t-1\nb\t-2\n",
        ],
        "openai": [
            records(answer, answer),
            records({"custom_id": "r-1", "response": {"body": answer}}),
        ],
        "anthropic": [records({"type": "message", "content": [{"type": "text", "text": "He"}]})],
        "gemini": [records({"candidates": [{"content": {"parts": [{"text": "He goes"}]}}]})],
        "ollama": [records({"model": "m", "response": "**He** goes", "done": True})],
        "vllm": [records({"request_id": "0", "outputs": [{"text": "<think>a</think>He"}]})],
        "text": [SOURCE * 2],
    }


def make_seeds(folder: Path) -> tuple[dict[str, list[bytes]], dict[str, list[bytes]]]:
    """The seeds of the native targets, and of the Python ones."""
    train, dev = (list(read_corpus(HERE.parent / f"examples/{n}.tsv")) for n in ("train", "dev"))
    train_system(train, dev, folder / "model")
    model = train_language_model(["She have a new job .", "he go home , and she go ."], order=3)
    model.save_arpa(folder / "arpa.lm")
    (folder / "phrases").write_text(TABLE)
    (folder / "source").write_text(SOURCE)
    rows = [(f"s{n}", source, source) for n, source in enumerate(SOURCE.splitlines())]
    frame = polars.DataFrame(rows, ["id", "source", "target"], orient="row")
    frame.write_csv(folder / "gold.csv")
    words = WordList.from_counts({"has": 9, "goes": 5, "Job": 40})
    classes = WordClasses.from_tags({"he": "P", "go": "V"})
    rules = train_edit_rules([("he go , a job", "He goes . A new job")] * 3, words, classes).model
    native = {
        "binary-words": [bytes(words.to_bytes())],
        "binary-spelling": [bytes(ErrorModel.train([("goes", "gos")]).to_bytes())],
        "binary-rules": [bytes(rules.to_bytes())],
        "binary-classes": [bytes(classes.to_bytes())],
        "arpa": [(folder / "arpa.lm").read_bytes()],
        "binary-lm": [bytes(model.to_bytes())],
        "moses-table": [TABLE.encode()],
        "binary-table": [bytes(PhraseTable.from_moses(folder / "phrases", scores=2).to_bytes())],
        "json-lists": [(DECODED * 2).encode()],
        "moses-line": [line.encode() for line in (MOSES + MARIAN).splitlines()],
        "sites": [b"the price of a dog and he was to go , which are there"],
        "ngram-counts": [b"<S> go to\t3\nto a b c 1e3\n"],
        "sentences": [
            (SOURCE + "“It's” e.g. a.b@c 3.5--a, a").encode(),
            b"a b a c\nb a c c\na c b",
            "O 2 end.Kr ál “x 他 跑\nO2 end.Král „x“ 他跑得، ha ha ha ha ha ha ha".encode(),
        ],
    }
    texts = list_seeds()
    texts["table"] = ['id,output,score\n0,"He goes , home .",-1.5\n', "### essay_id = 1\nHe\n"]
    texts["table"] += ["id,rank,source,hyp\na,1,He go,\"['He goes']\"\n,2,,N/A\nb,1,It,#NAME?\n"]
    texts["any-lists"] = [text for seeds in texts.values() for text in seeds]
    texts["scored"] = [*texts["any-lists"], "id,output\ns1,It's fine.\ns0,He go@@ es\n"]
    for name, to in [
        ("m2", "m2"),
        ("tsv", "tsv"),
        ("csv", "csv"),
        ("corpus-json", "jsonl"),
        ("bea", "bea"),
    ]:
        texts[name] = ["".join(format_corpus(dev[:2], to))]
    texts["tsv"].append('id\tsource\ttarget\tl1\n1\t"a ""b"""\tc\tde\n')
    texts["tsv"] += ['Title\n\nsrc;gold\n"a\nb";c d\n', "1\t他跑的快\t没有错误\n"]
    texts["xml"] = [XML]
    texts |= {"moses-ini": [INI], "manifest": [(folder / "model/manifest.json").read_text()]}
    texts["ordinary"] = ["Il a dit « oui » ? 他跑的快 `a` x.\nIl dit, « non » ! 他跑得快。"]
    python = {name: [text.encode() for text in seeds] for name, seeds in texts.items()}
    python["decoding"] = [SOURCE.encode(name) for name in ("utf-8-sig", "utf-16", "cp1252")]
    python["decoding"].append(gzip.compress(SOURCE.encode()))
    for table in (frame, frame.with_columns(polars.concat_list("target"))):
        table.write_parquet(parquet := io.BytesIO(), compression="uncompressed")
        python.setdefault("sheets", []).append(parquet.getvalue())
    return native, python


def main(build: Path, seconds: str, chosen: list[str]) -> int:
    (folder := build / "seeds").mkdir(exist_ok=True)
    native, python = make_seeds(folder)

    def fuzz(name: str) -> bool:
        (found := folder / name).mkdir(exist_ok=True)
        for number, seed in enumerate((native | python)[name]):
            (found / str(number)).write_bytes(seed)
        program = (
            [build / "fuzz_native"] if name in native else [sys.executable, HERE / "readers.py"]
        )
        limits = [f"-max_total_time={seconds}", "-timeout=10", f"-artifact_prefix={build}/{name}-"]
        environment = os.environ | {"FUZZ_TARGET": name, "FUZZ_SEEDS": str(folder)}
        with (build / f"{name}.log").open("w") as log:
            run = subprocess.run(
                [*program, *limits, found], env=environment, stdout=log, stderr=log
            )
        # A run that reports no coverage has tested next to nothing.
        done = re.search(r"#(\d+)\s+DONE +cov: (\d+)", Path(log.name).read_text(errors="replace"))
        passed = run.returncode == 0 and done is not None
        outcome = (
            f"{done[1]} inputs, {done[2]} edges" if done and passed else f"FAILED, see {log.name}"
        )
        print(f"{name}: {outcome}", flush=True)
        return passed

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(fuzz, chosen or [*native, *python])).count(False)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2], sys.argv[3:]))
