import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("top", ["rerank", "native"])
def test_no_folder_has_over_twenty_files(top):
    folders = [ROOT / top, *(path for path in (ROOT / top).rglob("*") if path.is_dir())]
    sizes = {f: sum(p.is_file() for p in f.iterdir()) for f in folders if f.name != "__pycache__"}
    assert {folder: size for folder, size in sizes.items() if size > 20} == {}


@pytest.mark.parametrize(
    "command", ["--help", "score a.txt --gold ../test.tsv", "combine a.txt b.txt --method vote"]
)
def test_light_commands_import_nothing_heavy(examples, command):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "rerank", *command.split()],
        cwd=examples / "systems",
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert imported.isdisjoint(["numpy", "scipy", "sklearn", "polars", "tqdm", "filelock"])
