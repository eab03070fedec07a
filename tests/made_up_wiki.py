"""MediaWiki's XML, from the texts of revisions."""

from xml.sax.saxutils import escape


def page(*revisions, title="Film", namespace=0, number=1):
    parts = []
    for at, given in enumerate(revisions, 10):
        text, comment = (given, "") if isinstance(given, str) else given
        parts.append(
            f"<revision><id>{at}</id><timestamp>2010-01-{at}</timestamp>\n"
            f"<contributor><username>Editor{at}</username><id>7</id></contributor>\n"
            f"<comment>{escape(comment)}</comment><text>{escape(text)}</text></revision>\n"
        )
    head = f"<title>{title}</title><ns>{namespace}</ns><id>{number}</id>"
    return f"<page>{head}\n{''.join(parts)}</page>\n"


def dump(*pages):
    return f'<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.10/">\n{"".join(pages)}</mediawiki>\n'
