"""Runs the main job with the installed rerank, in a temporary directory, on any platform."""

import os
import shutil
import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def run(line: str) -> str:
    command = [sys.executable, "-m", "rerank", "-q", *line.split()]
    return subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def main() -> None:
    run("train system train.tsv --dev dev.tsv -o model")
    run("nbest source.txt -m model --k 10 -o lists.jsonl")
    assert "She has" in run("select-edits lists.jsonl -m model")
    run("combine systems/a.txt systems/b.txt systems/c.txt --source source.txt -o combined.txt")
    run("report combined.txt lists.jsonl -m model --gold test.tsv -o report.html")
    assert "<h1>rerank report</h1>" in Path("report.html").read_text("utf-8")
    Path("essay.txt").write_text("She have a apple, señor.", "utf-8")
    assert run("correct essay.txt") == "She has an apple, señor."
    Path("marked.txt").write_text("<s> <unk> goes home . </s> <pad>\n", "utf-8")
    Path("one.txt").write_text("Zoë go home .\n", "utf-8")
    assert run("convert marked.txt --from text --source one.txt --to best") == "Zoë goes home .\n"
    assert all((files("rerank") / name).is_file() for name in ("py.typed", "_native.pyi"))


with tempfile.TemporaryDirectory() as scratch:
    os.environ["RERANK_CACHE"] = str(Path(scratch, "cache"))
    os.chdir(shutil.copytree(EXAMPLES, Path(scratch, "examples")))
    try:
        main()
    finally:
        os.chdir(EXAMPLES)  # Windows cannot remove the working directory.
