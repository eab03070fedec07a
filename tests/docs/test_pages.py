import re
from pathlib import Path

import pytest
from made_up_encoder import save_corrector

ROOT = Path(__file__).parents[2]


def code_of(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/combination.md"])
def test_the_python_examples_print_what_their_comments_say(manual_folder, capfd, page):
    for code in (code for code in code_of(page) if "transformers" not in code):
        exec(code, {})
        said = re.findall(r"^\s*print\(.*\)  # (.*)", code, re.MULTILINE)
        assert capfd.readouterr().out.splitlines() == said != []


def test_the_example_with_a_hugging_face_model_prints_its_best_beam(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    save_corrector("gec-t5")

    [code] = [code for code in code_of("docs/python.md") if "transformers" in code]
    exec(code, names := {})
    assert (len(names["beams"]), names["beams"][0][0]) == (5, "She has two dogs .")
    assert capfd.readouterr().out == "She has two dogs.\n"


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *(ROOT / "docs").glob("*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
