"""Write the C++ header of character properties, from Python's Unicode database, at build time."""

import sys
import unicodedata
from pathlib import Path

characters = [chr(point) for point in range(sys.maxunicode + 1)]
# Only U+0130 lowers to two characters; its first is the simple mapping.
lower = [f"{{{ord(c)},{ord(c.lower()[0])}}}" for c in characters if c.lower() != c]
upper = [
    f"{{{ord(c)},{ord(c.upper())}}}" for c in characters if c.upper() != c and not c.upper()[1:]
]
letters = [unicodedata.category(c)[0] in "LM" for c in characters]
letter_bounds = [str(at) for at in range(1, len(letters)) if letters[at] != letters[at - 1]]
marks = [str(ord(c)) for c in characters if unicodedata.category(c)[0] in "PS"]

header = Path(sys.argv[1])
header.parent.mkdir(parents=True, exist_ok=True)
header.write_text(
    f"constexpr char32_t kLowerCase[][2] = {{{','.join(lower)}}};\n"
    f"constexpr char32_t kUpperCase[][2] = {{{','.join(upper)}}};\n"
    f"constexpr char32_t kLetterBounds[] = {{{','.join(letter_bounds)}}};\n"
    f"constexpr char32_t kPunctuation[] = {{{','.join(marks)}}};\n"
)
