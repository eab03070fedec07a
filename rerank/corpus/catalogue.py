"""The public corpora that can be fetched: where from, on what terms, and what they must hold."""

from collections.abc import Mapping
from typing import NamedTuple

_BEA = "https://www.cl.cam.ac.uk/research/nl/bea2019st/data"


class Release(NamedTuple):
    title: str
    url: str
    licence: str
    """A summary. The archive has the full terms."""
    directory: str
    sentences: Mapping[str, int]
    """In each of its main files."""
    use: str
    """A command, with {} for the directory."""


CATALOGUE = {
    "fce": Release(
        "FCE v2.1 (Yannakoudakis, Briscoe and Medlock 2011; Bryant et al. 2019)",
        f"{_BEA}/fce_v2.1.bea19.tar.gz",
        "For non-commercial research and teaching only, which covers whatever is derived from it."
        " Cite it in publications. Downloading it is your agreement with the University of"
        " Cambridge to the terms in its licence.txt.",
        "fce",
        {
            "m2/fce.train.gold.bea19.m2": 28_350,
            "m2/fce.dev.gold.bea19.m2": 2_191,
            "m2/fce.test.gold.bea19.m2": 2_695,
        },
        "rerank train system {0}/m2/fce.train.gold.bea19.m2"
        " --dev {0}/m2/fce.dev.gold.bea19.m2 -o model",
    ),
    "wi": Release(
        "W&I+LOCNESS v2.1 (Bryant et al. 2019; CECL, Université catholique de Louvain)",
        f"{_BEA}/wi+locness_v2.1.bea19.tar.gz",
        "For non-commercial research and teaching only. Credit both corpora in publications, and do"
        " not pass LOCNESS on. The terms are in its two licence files.",
        "wi+locness",
        {
            "m2/A.train.gold.bea19.m2": 10_493,
            "m2/B.train.gold.bea19.m2": 13_032,
            "m2/C.train.gold.bea19.m2": 10_783,
            "m2/ABCN.dev.gold.bea19.m2": 4_384,
        },
        "rerank train system {0}/m2/[ABC].train.gold.bea19.m2"
        " --dev {0}/m2/ABCN.dev.gold.bea19.m2 -o model",
    ),
    "conll14": Release(
        "The CoNLL-2014 test set (Ng et al. 2014)",
        "https://www.comp.nus.edu.sg/~nlp/conll14st/conll14st-test-data.tar.gz",
        "Distributed freely, with its authors' copyright: see its README.",
        "conll14st-test-data",
        {"noalt/official-2014.combined.m2": 1_312},
        "rerank score output.txt --gold {0}/noalt/official-2014.combined.m2",
    ),
    "jfleg": Release(
        "JFLEG (Napoles, Sakaguchi and Tetreault 2017)",
        "https://github.com/keisks/jfleg/archive/refs/heads/master.tar.gz",
        "CC BY-NC-SA 4.0: give credit, use it non-commercially, and share alike.",
        "jfleg",
        {
            f"{part}/{part}.{kind}": size
            for part, size in [("dev", 754), ("test", 747)]
            for kind in ("src", "ref0", "ref1", "ref2", "ref3")
        },
        "rerank score output.txt --metric gleu --source {0}/test/test.src"
        + "".join(f" --ref {{0}}/test/test.ref{n}" for n in range(4)),
    ),
}
