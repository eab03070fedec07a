import os
import subprocess
import sys

import pytest

from rerank.errors import InputError, RerankError
from rerank.syntax import load_parser


@pytest.mark.parametrize("spec", ["", "corenlp", "en_core_web_sm", "spacy:", "stanza:/models"])
def test_unknown_specs(spec):
    with pytest.raises(InputError, match="is not a parser; give spacy:MODEL"):
        load_parser(spec)


@pytest.mark.parametrize("library", ["spacy", "stanza"])
def test_a_missing_library_names_its_extra(library, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(RerankError, match=rf"pip install 'rerank-gec\[{library}\]'"):
        load_parser(library)


def test_spacy_is_the_second_choice(spacy_model, monkeypatch, tmp_path):
    monkeypatch.setenv("STANZA_RESOURCES_DIR", str(tmp_path))
    code = "from rerank.syntax import find_parser; print(find_parser().name)"
    monkeypatch.setenv("PYTHONPATH", str(spacy_model.parents[1]), prepend=os.pathsep)
    assert subprocess.check_output([sys.executable, "-c", code]) == b"spacy:en_core_web_sm\n"


def test_without_models_no_library_is_imported(tmp_path):
    code = (
        "import sys; sys.modules['en_core_web_sm'] = None; from rerank.syntax import find_parser;"
        "print(find_parser(), *{'torch', 'spacy', 'stanza'} & set(sys.modules))"
    )
    environment = {**os.environ, "STANZA_RESOURCES_DIR": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", code], env=environment) == b"None\n"
