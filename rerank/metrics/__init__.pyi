from .bleu import Bleu as Bleu
from .errant import Errant as Errant
from .f_score import Counts as Counts, FScore as FScore
from .gleu import CharacterGleu as CharacterGleu, Gleu as Gleu
from .green import CharacterGreen as CharacterGreen, Green as Green
from .imeasure import IMeasure as IMeasure
from .m2 import M2 as M2
from .meteor import Meteor as Meteor
from .metric import Metric as Metric, PlainScore as PlainScore, Score as Score
from .scribendi import Scribendi as Scribendi
from .significance import (
    bootstrap as bootstrap,
    paired_bootstrap as paired_bootstrap,
    paired_t_test as paired_t_test,
    sign_test as sign_test,
)
