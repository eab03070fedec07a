"""This module reads words with their parts of speech, from a treebank or a table."""

from collections import Counter, defaultdict

from rerank.errors import InputError
from rerank.text.files import Readable, TextFile, quote

_CONLLU_COLUMNS = 10


def read_tag_table(file: Readable) -> dict[str, str]:
    """Return each word's commonest tag in a CoNLL-U file, or in lines of a word and its tag.

    Of CoNLL-U's two tags it takes the language's own, which tells number and tense, where given.
    """
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for sentence in read_tagged(file):
        for word, tag in sentence:
            counts[word][tag] += 1
    return {word: tags.most_common(1)[0][0] for word, tags in counts.items()}


def read_tagged(file: Readable) -> list[list[tuple[str, str]]]:
    """Read CoNLL-U, or lines of a word and its tag, as sentences. A blank line ends one."""
    file = TextFile.of(file)
    sentences: list[list[tuple[str, str]]] = [[]]
    for number, line in enumerate(file.lines(), 1):
        cells = [cell.strip() for cell in line.strip().split("\t")]
        # A spreadsheet may have quoted every cell.
        if all(len(cell) > 1 and cell[0] == cell[-1] == '"' for cell in cells):
            cells = [cell[1:-1].replace('""', '"') for cell in cells]
        if len(cells) == _CONLLU_COLUMNS:
            if cells[0].isdecimal() and len(cells[1].split()) == 1:
                sentences[-1].append((cells[1], cells[3] if cells[4] == "_" else cells[4]))
        elif line.startswith("#") and len(cells) == 1:
            continue
        elif len(pair := " ".join(cells).split()) == 2:
            sentences[-1].append((pair[0], pair[1]))
        elif pair:
            expected = "a word and its tag, or the ten columns of CoNLL-U"
            raise file.error(number, f"expected {expected}, but found {quote(line)}")
        elif sentences[-1]:
            sentences.append([])
    if not sentences[0]:
        raise InputError(f"{file.name}: there are no tagged words")
    return [sentence for sentence in sentences if sentence]
