"""The commands of the README and the tutorial print what the pages show, and improve the score."""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rerank

ROOT = Path(__file__).parents[2]


def run_section(text, folder):
    """Each command, with what the page shows and what it printed."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            done = subprocess.run(
                ["sh", "-ec", command],
                cwd=folder,
                env=os.environ | {"PATH": path},
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                check=True,
            )
            yield command, shown, done.stdout


@pytest.fixture
def folder(examples, tmp_path):
    rerank.Corrector().correct("Build the starter.")  # Or a command would say that it does.
    return shutil.copytree(examples, tmp_path / "examples")


def test_the_readme(folder):
    found = list(run_section((ROOT / "README.md").read_text(), folder))
    assert len(found) == 3
    for command, shown, printed in found:
        assert re.sub(" +\n", "\n", printed) == shown, command


@pytest.mark.parametrize("title", ["several systems", "an LLM", "a corpus"])
def test_a_path_of_the_tutorial(folder, title):
    sections = (ROOT / "docs/tutorial.md").read_text().split("\n## ")
    [section] = [text for text in sections if text.startswith(f"From {title}")]
    for command, shown, printed in run_section(section, folder):
        if " score " in command:
            *before, after = (
                float(line.split()[3]) for line in printed.splitlines()[1:] if ".txt" in line
            )
        if title == "a corpus" and platform.machine() != "x86_64":  # Training may round otherwise.
            shown, printed = (re.sub(r" *[\d.]+", " 0", text) for text in (shown, printed))
        assert printed == shown, command
    assert after > max(before) + 5
    [report] = folder.glob("*.html")
    assert "<h1>rerank report</h1>" in report.read_text()
