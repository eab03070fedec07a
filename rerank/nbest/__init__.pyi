from .beside_gold import read_beside_gold as read_beside_gold
from .cleaning.in_memory import clean_lists as clean_lists
from .formats.json_lines import format_json as format_json
from .formats.moses import format_moses as format_moses
from .hypotheses import Hypothesis as Hypothesis
from .listing import Listing as Listing, ListOptions as ListOptions, Reader as Reader
from .lists import NBest as NBest
from .outputs import ranks_as_systems as ranks_as_systems
from .reading import read_nbest as read_nbest
