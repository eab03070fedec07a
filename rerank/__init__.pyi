from .api.corrector import Corrector as Corrector
from .api.scoring import score as score
from .errors import InputError as InputError, ModelError as ModelError, RerankError as RerankError
from .nbest import Hypothesis as Hypothesis, NBest as NBest
from .pipeline.corrected_text import CorrectedText as CorrectedText, TextEdit as TextEdit
from .settings import setting as setting
from .version import __version__ as __version__
