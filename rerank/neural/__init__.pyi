from .verifier.inference import Verifier as Verifier
from .verifier.settings import VerifierSettings as VerifierSettings
