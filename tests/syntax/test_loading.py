import sys

import pytest

from rerank.errors import InputError, RerankError
from rerank.syntax import load_parser


@pytest.mark.parametrize(
    "spec", ["", "auto", "corenlp", "en_core_web_sm", "spacy:", "stanza:/models"]
)
def test_unknown_specs(spec):
    with pytest.raises(InputError, match="is not a parser; give spacy:MODEL"):
        load_parser(spec)


@pytest.mark.parametrize("library", ["spacy", "stanza"])
def test_a_missing_library_names_its_extra(library, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(RerankError, match=rf"pip install 'rerank-gec\[{library}\]'"):
        load_parser(library)
