from .annotation import AnnotatedSentence as AnnotatedSentence, GoldEdit as GoldEdit
from .corpora.m2 import format_m2 as format_m2, read_m2 as read_m2
from .corpora.reading import (
    read_corpus as read_corpus,
    read_native as read_native,
    read_parallel as read_parallel,
    read_sentences as read_sentences,
)
from .corpora.tag_table import read_tagged as read_tagged
from .edits import Edit as Edit, apply_edits as apply_edits, extract_edits as extract_edits
from .files import TextFile as TextFile
from .sentences import retokenize as retokenize
