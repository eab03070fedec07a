from .correlation import JudgedSystems as JudgedSystems
from .kappa import (
    agreement_by_judges as agreement_by_judges,
    overall_agreement as overall_agreement,
)
from .pairs import count_pairs as count_pairs
from .rankings import read_rankings as read_rankings
from .sampling import sample_items as sample_items
from .standings import standings as standings
from .true_skill import true_skill as true_skill
