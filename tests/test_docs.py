import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def test_the_python_example_runs(rerank, example_model, examples, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(example_model, "model")
    rerank("convert", examples / "test.tsv", "--to", "m2", "-o", "test.m2")
    [code] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/commands.md").read_text(), re.DOTALL)
    exec(code, {})
    score, voted = capfd.readouterr().out.splitlines()
    assert (float(score) > 50, voted) == (True, "he goes home")


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *(ROOT / "docs").glob("*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
