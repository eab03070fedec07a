"""Show that time is linear in the length of a line, whatever it repeats.

Each input is run at two sizes, the second four times the first, less the time of a tiny one.
Growth is about 4 where time is linear, and 16 where it is quadratic.
"""

import json
import tempfile
from pathlib import Path

from measure import RERANK, measure

SIZE = 100_000
SENTENCE = "She have a lot of friend in the town ."
CASES = [
    # Each has where the text goes, what opens it, and the unit that it repeats.
    ("hypothesis", "", "\n"),
    ("hypothesis", "", "[-"),
    ("hypothesis", "", " *a"),
    ("source", "", "a"),
    ("source", "", "他"),
    ("source", "e", "\u0301\u0316"),
    ("text", "[it](", "a"),
    ("text", "", "\\a["),
    ("text", "", "[a]"),
    ("text", "", "`"),
    ("text", "", "他们去学校。"),
    ("text", "", "She have a dog. "),
]


def cpu_seconds(place: str, text: str, file: Path) -> float:
    if place == "text":
        file.write_text(f"See {text} and she have a dog.\n", encoding="utf-8")
    else:
        source = f"{text} {SENTENCE}" if place == "source" else SENTENCE
        hypothesis = f"Sure: {text} She has a lot of friends in the town !"
        file.write_text(json.dumps({"source": source, "hypotheses": [hypothesis]}) + "\n")
    command = "correct" if place == "text" else "select-edits"
    return measure([*RERANK, command, file, "--jobs", "1"], runs=1, quiet=True).cpu_seconds


def main(file: Path) -> None:
    print(f"{'CPU s for characters':64}{SIZE:9,}{4 * SIZE:9,}{'growth':>8}")
    for place, opening, unit in CASES:
        texts = (opening + unit * (size // len(unit)) for size in (100, SIZE, 4 * SIZE))
        idle, small, large = (cpu_seconds(place, text, file) for text in texts)
        growth = f"{(large - idle) / (small - idle):8.1f}" if small - idle > 0.1 else ""
        print(f"{place:12}{opening + unit!a:52}{small:9.2f}{large:9.2f}{growth}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory) / "input")
